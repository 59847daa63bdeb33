// From formulas to a device's program, less all that can be worked out once.
#pragma once

#include <optional>
#include <span>

#include "advecta/error.hpp"
#include "expression/expression.hpp"

namespace advecta::internal {

struct SplitProgram {
  std::vector<Instruction> code;
  std::vector<Expression> places;  ///< for the slots of that name, once for each cell
  std::vector<Expression> clocks;  ///< likewise, once for each step
};

struct Formulas {
  std::vector<Expression> results;
  std::optional<Expression> helper;  ///< which the results know as `Variable::helper`
  std::vector<int> scalars;          ///< the case's scalar in each of their slots
  bool has_clocks = true;            ///< not if the time changes within a step
  bool has_places = true;            ///< if not, x, y and z themselves are the places
};

/// Throws `InputError` if the slots do not suffice, which no formula of x, y, z and t can cause.
SplitProgram split(const Formulas& formulas);

/// For formulas that need more arrays than a program can have.
InputError too_many_places();

}  // namespace advecta::internal
