#include "expression/formula.hpp"

#include <fmt/format.h>

#include <cmath>

#include "advecta/error.hpp"
#include "expression/compile.hpp"

namespace advecta::internal {
namespace {

constexpr std::size_t longest_formula = 4096;

/// muParser would take `x = 1` for an assignment.
bool has_assignment(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (std::string_view("<>!=").find(text[i]) == std::string_view::npos) continue;
    if (text.substr(i + 1).starts_with('=')) {
      ++i;
    } else if (text[i] == '=') {
      return true;
    }
  }
  return false;
}

/// muParser knows a function only if its bracket follows at once.
std::string without_spaces_before_brackets(const std::string& text) {
  std::string result;
  for (const char c : text) {
    if (c == '(') result.erase(result.find_last_not_of(" \t\n") + 1);
    result += c;
  }
  return result;
}

}  // namespace

Profile parse_formula(const std::string& text, const std::string& citation, const Names& names) {
  if (text.size() > longest_formula) {
    throw InputError(fmt::format("a formula may have {} characters at most, and this one has {}",
                                 longest_formula, text.size()));
  }
  try {
    if (has_assignment(text)) throw InputError("write == to compare");
    Expression expression = compile(without_spaces_before_brackets(text), names);
    if (expression.uses(Variable::x, static_cast<int>(Variable::first_array)))
      return {std::move(expression), citation};
    const double value = expression({}, 0);
    if (!std::isfinite(value)) throw InputError("its value is not finite");
    return Profile(value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot read the formula '{}': {}", text, error.what()));
  }
}

}  // namespace advecta::internal
