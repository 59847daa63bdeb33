// Compiled formulas, against the same expressions in C++.
#include "expression/formula.hpp"

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(Formula, HasEveryOperation) {
  const double x = 0.3;
  const double y = -1.7;
  const double z = 2.6;
  const double t = 4;
  const std::vector<std::pair<std::string, double>> formulas{
      {"2 * x + 1 - y / z + +t", 2 * x + 1 - y / z + t},
      {"-x^2 + y^3 + z^4 + t^x + pow(z, y)",
       -x * x + y * y * y + std::pow(z, 4) + std::pow(t, x) + std::pow(z, y)},
      {"sin(x) + 2 * cos(y) + 3 * tan(z)", std::sin(x) + 2 * std::cos(y) + 3 * std::tan(z)},
      {"asin(x) + 2 * acos(x) + atan(y) + atan2(x, y)",
       std::asin(x) + 2 * std::acos(x) + std::atan(y) + std::atan2(x, y)},
      {"sinh(x) + cosh(y) + tanh(z)", std::sinh(x) + std::cosh(y) + std::tanh(z)},
      {"asinh(y) + acosh(z) + atanh(x)", std::asinh(y) + std::acosh(z) + std::atanh(x)},
      {"exp(x) + log(z) + ln(x) + log2(t) + log10(25 * t) + sqrt(t)",
       std::exp(x) + std::log(z * x) + 6},
      {"erf(x) + erfc(z)", std::erf(x) + std::erfc(z)},
      {"abs(y) + sign(y) + floor(y) + rint(z) + mod(y, t)", 1.7 - 1 - 2 + 3 + 2.3},
      {"min(x, y, z) + max(t) + max(x, z) + sum(x, y, 1) + avg(x, z, t)", y + t + z - 0.4 + 2.3},
      {"min(3, 1, 2) + avg(1, 2) + pow(2, 3) + cos(pi)", 9.5},
      {"(x < z) + 2 * (t <= 4) + 4 * (t > 4) + 8 * (t >= 4) + 16 * (x == y) + 32 * (x != y)", 43},
      {"(x && 0 * y) + 2 * (x || 0) + 4 * (x && y)", 6},
      {"y > 0 ? sqrt(y) : x > 0 ? (t > 5 ? 1 : z) : 3", z}};
  for (const auto& [text, value] : formulas)
    EXPECT_NEAR(parse_formula(text, "")({x, y, z}, t), value, 1e-13) << text;
}

TEST(Formula, KnowsItsVariables) {
  const Expression formula = parse_formula("y * exp(-t)", "").formula().value();
  EXPECT_TRUE(formula.uses(Variable::y) && formula.uses(Variable::t));
  EXPECT_FALSE(formula.uses(Variable::x) || formula.uses(Variable::z));
  EXPECT_EQ(parse_formula("1 > 2 ? 3 : 4", "").constant(), 4);
}

TEST(Formula, MayBeAsDeepAsItsLengthAllows) {
  std::string text = "sum(x";
  for (int term = 1; term < 2045; ++term) text += ",x";
  EXPECT_EQ(parse_formula(text + ")", "")({1, 0, 0}, 0), 2045);
}

}  // namespace
}  // namespace advecta::internal::test
