#include "expression/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <cmath>
#include <memory>
#include <numbers>

#include "advecta/error.hpp"

namespace advecta::internal {
namespace {

constexpr std::size_t longest_formula = 4096;

/// The parser holds the addresses of the variables, so a copy parses the text again.
class Formula {
 public:
  explicit Formula(std::string text) : text_(std::move(text)) {
    parser_.DefineVar("x", &position_[0]);
    parser_.DefineVar("y", &position_[1]);
    parser_.DefineVar("z", &position_[2]);
    parser_.DefineVar("t", &time_);
    parser_.DefineConst("pi", std::numbers::pi);
    parser_.DefineFun(
        "erf", +[](double x) { return std::erf(x); });
    parser_.DefineFun(
        "erfc", +[](double x) { return std::erfc(x); });
    parser_.DefineFun(
        "floor", +[](double x) { return std::floor(x); });
    parser_.DefineFun(
        "pow", +[](double x, double y) { return std::pow(x, y); });
    parser_.DefineFun(
        "mod", +[](double x, double y) { return x - y * std::floor(x / y); });
    parser_.SetExpr(text_);
  }
  Formula(const Formula& other) : Formula(other.text_) {}
  Formula& operator=(const Formula&) = delete;

  double operator()(const Vector<double>& position, double time) {
    position_ = position;
    time_ = time;
    return parser_.Eval();
  }

  const mu::Parser& parser() const { return parser_; }

 private:
  std::string text_;
  Vector<double> position_{};
  double time_ = 0;
  mu::Parser parser_;
};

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

}  // namespace

Profile parse_formula(const std::string& text, const std::string& citation) {
  if (text.size() > longest_formula) {
    throw InputError(fmt::format("a formula may have {} characters at most, and this one has {}",
                                 longest_formula, text.size()));
  }
  const auto refuse = [&](const std::string& reason) {
    return InputError(fmt::format("cannot read the formula '{}': {}", text, reason));
  };
  if (has_assignment(text)) throw refuse("write == to compare");
  try {
    Formula formula(text);
    const double value = formula({}, 0);
    if (formula.parser().GetNumResults() != 1)
      throw refuse("write decimals with a point, not a comma");
    const mu::varmap_type used = formula.parser().GetUsedVar();
    if (!used.empty()) return {formula, used.contains("t"), citation};
    if (!std::isfinite(value)) throw refuse("its value is not finite");
    return Profile(value);
  } catch (const mu::Parser::exception_type& error) {
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) throw refuse(error.GetMsg());
    throw refuse(fmt::format("'{}' is unknown; the variables are x, y, z and t",
                             error.GetToken().substr(0, error.GetToken().find(' '))));
  }
}

}  // namespace advecta::internal
