// Formulas that are taken apart for a device, against muParser.
#include <muParser.h>

#include "expression/formula.hpp"
#include "support/formula_check.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

std::string random_formula(Random& random, int depth) {
  const auto any_of = [&](const std::vector<std::string>& words) {
    return words[random.integer(0, static_cast<int>(words.size()) - 1)];
  };
  if (depth == 0) return any_of({"x", "y", "z", "t", "t", "2", "0.37", "(-1.5)"});
  const auto part = [&] { return random_formula(random, random.integer(depth / 2, depth - 1)); };
  const std::string a = part();
  switch (random.integer(0, 9)) {
    case 0:
      return any_of({"sin", "cos", "atan", "tanh", "abs", "sign", "-"}) + "(" + a + ")";
    case 1:
      return any_of({"sqrt", "log", "exp"}) + "(1.1 + sin(" + a + "))";
    case 2:
      return "(" + a + ")^" + any_of({"2", "3"});
    case 3:
      return any_of({"min", "max", "sum", "avg"}) + "(" + a + ", " + part() + ", " + part() + ")";
    case 4:
      return "(" + a + any_of({" < ", " >= "}) + "0.61 ? " + part() + " : " + part() + ")";
    case 5:
      return a + " / (1 + (" + part() + ")^2)";
    default:
      return "(" + a + any_of({" + ", " - ", " * "}) + part() + ")";
  }
}

TEST(SplitFormula, HasTheValueThatMuParserGives) {
  Random random(18);
  std::array<double, 4> v{0.31, -1.73, 2.59, 0.83};
  mu::Parser parser;
  for (int i = 0; i < 4; ++i) parser.DefineVar({"xyzt"[i]}, &v[i]);
  int compared = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const std::string text = random_formula(random, 1 + trial % 6);
    const Expression formula = compile(text);
    parser.SetExpr(text);
    const double expected = parser.Eval();
    const Vector<double> at{v[0], v[1], v[2]};
    const double slack = 1e-11 * (1 + std::abs(expected));
    EXPECT_NEAR(value_on_a_device(formula, at, v[3]), expected, slack) << text;
    for (const double size : {0.01, 1.0, 100.0}) {
      const ValueRange range = range_around(formula, at, v[3], size);
      EXPECT_TRUE(range.least <= expected + slack && expected - slack <= range.most) << text;
    }
    ClockFinder finder(Dependence::proportional);
    const Expression shape = finder.add(formula);
    if (const std::optional<Expression> clock = finder.clock()) {
      EXPECT_NEAR(shape(at, NAN) * (*clock)({}, v[3]), expected, slack) << text;
      ++compared;
    }
  }
  EXPECT_GT(compared, 20);
}

TEST(SplitFormula, WorksOutOnceWhatDependsOnThePositionOrTheTimeAlone) {
  const SplitProgram program = split({{compile("exp(-x^2 - y^2) * sin(3 * t) + cos(z)")}});
  EXPECT_EQ(program.places.size(), 2U);
  EXPECT_EQ(program.clocks.size(), 1U);
  EXPECT_EQ(program.code.size(), 2U);
}

TEST(SplitFormula, TakesMorePartsThanItHasSlots) {
  std::string text = "sum(0";
  double expected = 0;
  for (int k = 1; k <= 150; ++k) {
    text += fmt::format(",sin({0}*x+y)*cos({0}*t)", k);
    expected += std::sin(k * 0.3 + 2) * std::cos(k * 0.7);
  }
  EXPECT_NEAR(value_on_a_device(compile(text + ")"), {0.3, 2, 0}, 0.7), expected, 1e-11);
}

TEST(SplitFormula, FindsAClockOnlyWhereThereIsOne) {
  const auto has_clock = [](Dependence dependence, const std::vector<std::string>& texts) {
    ClockFinder finder(dependence);
    for (const std::string& text : texts) finder.add(compile(text));
    return finder.clock().has_value();
  };
  using enum Dependence;
  EXPECT_TRUE(has_clock(proportional, {"0.1 * cos(t) * sin(y)", "-sin(x) * cos(t) / 3", "0"}));
  EXPECT_TRUE(has_clock(affine, {"y + y * (1 + 0.5 * sin(t))", "2 - sin(t)", "x"}));
  EXPECT_FALSE(has_clock(proportional, {"y + y * sin(t)"}));
  EXPECT_FALSE(has_clock(proportional, {"sin(t)", "1"}));
  EXPECT_FALSE(has_clock(affine, {"sin(t)", "cos(t)"}));
  EXPECT_FALSE(has_clock(affine, {"sin(x - t)"}));
  EXPECT_FALSE(has_clock(affine, {"(y * sin(t)) * (x * sin(t))"}));
}

}  // namespace
}  // namespace advecta::internal::test
