// What a scheme does, in numbers and in plain words.
#pragma once

#include "analysis/dispersion.hpp"
#include "tuning/tuner.hpp"

namespace advecta::internal {

struct Statement {
  std::string subject;
  std::string text;
};

struct Assessment {
  Assessment(std::string part_name, Regime part_conditions, Choice part_choice);

  std::vector<Statement> statements() const;

  std::string name;
  Regime regime;
  Choice choice;
  Scheme bgk;
  Findings findings;
  double error;
  double bgk_error;
};

}  // namespace advecta::internal
