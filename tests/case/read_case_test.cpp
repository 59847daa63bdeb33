// Reading a case: what is accepted, and what the refusals say.
#include "case/write_case.hpp"
#include "expression/formula.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

const std::string clean_case = R"(domain:
  cells: [12, 8]
time:
  steps: 10
scalars:
  dye:
    lattice: D2Q9
    diffusivity: 0.001
    velocity: [0.05, 0]
    scheme: bgk
    initial: sin(x) * y
)";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string refusal_with(const std::string& from, const std::string& to) {
  return refusal_of(replaced(clean_case, from, to));
}

TEST(CaseErrors, NameTheFileTheLineAndTheKey) {
  EXPECT_THAT(
      refusal_with("diffusivity", "difusivity"),
      HasSubstr("case.yaml:8: scalars.dye.difusivity: unknown key; did you mean 'diffusivity'?"));
  EXPECT_EQ(refusal_with("10", "many"),
            "case.yaml:4: time.steps: expected a finite number, found 'many'");
  EXPECT_EQ(refusal_with("0.001", "-1"),
            "case.yaml:8: scalars.dye.diffusivity: must be greater than zero, found '-1'");
}

TEST(CaseErrors, AllComeAtOnceInTheOrderOfTheFile) {
  const std::string message = refusal_of(R"(precision: float16
domain: {cells: [0, 2.5]}
time: {steps: 1, end: 2}
scalars:
  dye: {diffusivity: [1], velocity: [1, 2, 3], scheme: {sigma: {enrgy: 1, stress: 0}}}
output: {fields: [die], every: 0}
)");
  std::size_t position = 0;
  for (const char* expected :
       {":1: precision", "cells.0: must be at least 1", "cells.1: expected a whole number",
        "either 'steps' or 'end'", "found a list of 1", "stress: must be greater",
        "did you mean 'energy'", "expected a list of 2", "every: must be at least 1",
        "did you mean 'dye'"}) {
    position = message.find(expected, position);
    ASSERT_NE(position, std::string::npos) << expected << " in\n" << message;
  }
}

TEST(CaseErrors, NameTheCause) {
  const std::vector<std::array<std::string, 3>> mistakes{
      {"0.001", "0,001", "write decimals with a point"},
      {"0.001", ".nan", "finite number"},
      {"0.001", "", "found nothing"},
      {"0.05, 0", "\"0,05\", 0", "write decimals with a point"},
      {"    scheme", "    diffusivity: 1\n    scheme",
       ":10: scalars.dye.diffusivity: this key is given twice"},
      {"  cells", "\tcells", ":2: indent with spaces"},
      {"[12, 8]", "[12, 8", "not valid YAML"},
      {"[12, 8]", "[1e9, 1e9]", "fit in no memory"},
      {"D2Q9", "D3Q19", "D3Q19 is no lattice for a 2-D scalar; choose from: D2Q5, D2Q9"},
      {"bgk", "cubic2", "did you mean 'cubic-2'?"},
      {"bgk", "{gamma: 1}", "scheme.gamma: unknown key"},
      {"bgk", "{name: bgk, magic: 1}", "'name: trt'"},
      {"bgk", "{alpha: -4}", "alpha = -4 is too low"},
      {"bgk", "{alpha: -2, sigma: {flux: 1}}", "sigma.flux = 0.003"},
      {"sin(x) * y", "sin(q)", "'q' is unknown"},
      {"sin(x) * y", "x = 1", "write == to compare"},
      {"sin(x) * y", "sqrt(x - 3)", ":11: scalars.dye.initial: the value is not a number at x=0.5"},
      {"sin(x) * y", std::string(5000, '1') + "x", "4096 characters"},
      {"[0.05, 0]", "flow", "no 'flow'"},
      {"[0.05, 0]", "[3, 0]", "3 cells a step"},
      {"dye", "vorticity", "give the scalar another"},
      {"time:\n  steps: 10\n", "", "time: this key is required"},
      {"time:", "---\ntime:", "second YAML document"},
      {"time:", "loop: &a [*a]\ntime:", "aliases"},
  };
  for (const auto& [from, to, expected] : mistakes)
    EXPECT_THAT(refusal_with(from, to), HasSubstr(expected));
  EXPECT_THAT(refusal_of(""), HasSubstr("a case is a YAML map"));
}

TEST(CaseForms, ReadAsTheCleanOneDoes) {
  std::string utf16 = "\xff\xfe";
  for (const char c : clean_case) utf16 += {c, '\0'};
  Simulation expected = simulate(plan_of(clean_case));
  for (const std::string& form :
       {"\xef\xbb\xbf" + clean_case, utf16, replaced(clean_case, "\n", "\r\n"),
        replaced(clean_case, "D2Q9", "d2q9"), replaced(clean_case, "10", "1e1"),
        replaced(clean_case, "0.001", "1E-3"), replaced(clean_case, "bgk", "BGK"),
        replaced(clean_case, "bgk", "{}"), "---\n" + clean_case + "...\n"}) {
    Simulation actual = simulate(plan_of(form));
    expect_same_fields(actual, expected, 0);
  }
}

TEST(CaseOverrides, ReplaceAddAndRemoveKeys) {
  const Case setup =
      parse_case(clean_case, "case.yaml",
                 Overrides{"domain.cells.1=5", "output.every=2", "time.steps=", "time.end=3",
                           "scalars.dye.scheme=trt", "scalars.dye.scheme.magic=0.1"});
  EXPECT_EQ(setup.box.cells, (Vector<int>{12, 5, 1}));
  EXPECT_EQ(setup.output.every, 2);
  EXPECT_EQ(setup.time.end, 3);
  EXPECT_EQ(setup.scalars[0].scheme.preset, Preset::trt);
  EXPECT_EQ(setup.scalars[0].scheme.magic, 0.1);
}

TEST(CaseOverrides, AreNamedInTheirErrors) {
  EXPECT_EQ(refusal_of(clean_case, {"time.stpes=3"}),
            "--set time.stpes: unknown key; did you mean 'steps'?");
  EXPECT_THAT(refusal_of(clean_case, {"time.steps"}), HasSubstr("dotted.key=value"));
  EXPECT_THAT(
      refusal_of(clean_case, {"time.steps=-1", "scalars.dye.decay=1", "scalars.dye.lattice="}),
      HasSubstr("--set time.steps"));
  EXPECT_THAT(refusal_of(replaced(clean_case, "0.001", "0"), {"scalars.dye.decay=1"}),
              HasSubstr("case.yaml:8:"));
}

TEST(CaseOverrides, LeaveAnAliasedTwinAlone) {
  const std::string twins = replaced(clean_case, "dye:", "dye: &same") + "  twin: *same\n";
  const Plan plan = plan_of(twins, {"scalars.twin.diffusivity=0.5"});
  EXPECT_EQ(plan.setup().scalars[0].transport, 0.001);
  EXPECT_EQ(plan.setup().scalars[1].transport, 0.5);
}

TEST(CaseSchemes, EveryValueCanBeSet) {
  Random random(3);
  for (const Model& model : all_models()) {
    const Scheme scheme = random.scheme(model);
    const std::string part = fmt::format("{{lattice: {}, {}: {}, scheme: {}}}", model.lattice,
                                         model.kind == Kind::flow ? "viscosity" : "diffusivity",
                                         scheme.transport(), scheme_yaml(scheme));
    const Plan plan = plan_of(
        fmt::format("domain: {{cells: {}}}\ntime: {{steps: 1}}\n{}",
                    yaml_list<int>({2, 2, 2}, model.dimensions),
                    model.kind == Kind::flow ? "flow: " + part : "scalars: {dye: " + part + "}"));
    const Scheme& read = plan.parts[0].choice.scheme;
    EXPECT_EQ(read.parameters.values, scheme.parameters.values);
    EXPECT_THAT(read.sigma.values,
                ::testing::Pointwise(::testing::DoubleNear(1e-14), scheme.sigma.values));
  }
  // κ = σ (α + 4)/6
  const Plan plan = plan_of(replaced(clean_case, "bgk", "{sigma: {flux: 0.006}}"));
  EXPECT_NEAR(plan.parts[0].choice.scheme.parameters[Parameter::alpha], -3, 1e-12);
}

TEST(Formulas, KnowTheirVariablesAndFunctions) {
  const Profile formula =
      parse_formula("x + 10*y + 100*z + (t >= 2 && x != 0 ? 2^3 : 0) + mod(-1, 3) + erfc(0)", "");
  EXPECT_EQ(formula({1, 2, 3}, 2), 332);
  EXPECT_TRUE(formula.is_unsteady());
  EXPECT_EQ(parse_formula("cos(pi) / 4", "").constant(), -0.25);
}

}  // namespace
}  // namespace advecta::internal::test
