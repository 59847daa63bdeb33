// From the text of a formula to its program.
#pragma once

#include <map>
#include <string>

#include "expression/expression.hpp"

namespace advecta::internal {

/// What a case adds to the names that a formula knows.
struct Names {
  std::map<std::string, double> constants;
  std::vector<std::string> scalars;
  std::map<std::string, TableView> tables;
};

/// Throws `InputError` with the reason if `text` is no formula.
Expression compile(const std::string& text, const Names& names = {});

/// Letters, digits and underscores, with no digit first.
bool is_identifier(const std::string& name);
/// Such as t, pi or exp.
bool is_built_in(const std::string& name);

}  // namespace advecta::internal
