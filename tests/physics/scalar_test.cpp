// Scalars in a periodic box, against exact solutions.
#include <numbers>

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

constexpr Vector<double> oblique{0.08, 0.048, 0.036};

TEST(GaussianDot, TheSecondCaseBeatsBgk) {
  EXPECT_LT(error_of(plan_of(dot_case("D3Q19", 0.008, oblique, 1000, "cubic-2"))), 3.5e-3);
  EXPECT_NEAR(error_of(plan_of(dot_case("D3Q19", 0.008, oblique, 1000, "bgk"),
                               {"scalars.dye.start=equilibrium"})),
              1.2e-2, 0.1e-2);
}

TEST(GaussianDot, TheConsistentStartHalvesTheErrorOfBgk) {
  EXPECT_NEAR(error_of(plan_of(dot_case("D3Q19", 0.03, oblique, 300, "bgk"))), 6.2e-3, 0.3e-3);
  const std::string dot = dot_case("D3Q19", 0.008, oblique, 1000, "bgk");
  EXPECT_NEAR(error_of(plan_of(dot)) / error_of(plan_of(dot, {"scalars.dye.start=equilibrium"})),
              0.5, 0.06);
}

TEST(GaussianDot, WrapsAndKeepsItsPeakInAnyBox) {
  for (const char* cells : {"[40, 40, 1]", "[40, 7, 3]"}) {
    const Plan plan = plan_of(dot_case("D3Q19", 0.05, {0.05, 0.02, 0}, 400, "cubic-2"),
                              {fmt::format("domain.cells={}", cells),
                               "scalars.dye.initial.gaussian.center=[0.5, 0.5, 0.5]"});
    EXPECT_FLOAT_EQ(Simulation(plan, Backend("cpu")).field("dye")[0], 1);
    EXPECT_LT(error_of(plan), 3e-3) << cells;
  }
}

/// A wave along x decays by κ (1 − Vx²/θ) k² a step, where θ is 1/3 on D2Q5 and 1/4 on D3Q7.
TEST(SmallLattices, HaveADiffusivityThatDependsOnTheVelocity) {
  for (const auto& [lattice, theta] : {std::pair("D2Q5", 1.0 / 3), {"D3Q7", 0.25}, {"D2Q9", 0.0}}) {
    const int dimensions = find_model(Kind::scalar, lattice).dimensions;
    for (const int axis : {0, 1}) {
      Vector<double> velocity{};
      velocity[axis] = 0.2;
      const Plan plan = plan_of(dot_case(lattice, 0.05, velocity, 4000, "bgk"),
                                {"domain.cells=" + yaml_list<int>({200, 1, 1}, dimensions),
                                 "scalars.dye.initial=sin(2*pi*x/200)", "precision=float64"});
      const Field dye = simulate(plan).field("dye");
      const double amplitude = std::hypot(dye[0], dye[50]);
      const double measured = -std::log(amplitude) / 4000 / std::pow(2 * std::numbers::pi / 200, 2);
      const double deficit = axis == 0 && theta > 0 ? 0.04 / theta : 0;
      EXPECT_NEAR(measured / 0.05, 1 - deficit, 2e-3)
          << lattice << " with the velocity along " << axis;
      EXPECT_EQ(plan.warnings.size(), theta > 0 ? 1U : 0U);
    }
  }
}

TEST(Conservation, TheTotalHoldsForAHundredThousandFloatSteps) {
  std::vector<std::string> unstable;
  for (const Model& model : all_models()) {
    if (model.kind != Kind::scalar) continue;
    for (const char* scheme : {"bgk", "cubic-2", "auto"}) {
      // The dot dissolves early, and the uniform state that follows repeats its rounding.
      const Plan plan = plan_of(dot_case(model.lattice, 0.02, oblique, 100'000, scheme),
                                {"domain.cells=" + yaml_list<int>({16, 5, 3}, model.dimensions)});
      if (!describe_instability(plan).empty()) {
        unstable.push_back(fmt::format("{} {}", model.lattice, scheme));
        continue;
      }
      Simulation simulation(plan, Backend("cpu"));
      const double total = recorded(simulation, "dye", "total");
      simulation.advance(plan.steps);
      EXPECT_NEAR(recorded(simulation, "dye", "total") / total, 1, 1e-5)
          << model.lattice << " " << scheme;
    }
  }
  EXPECT_THAT(unstable, ::testing::IsEmpty());
}

TEST(Units, ScaleTheAnswerAndNothingElse) {
  const Plan lattice =
      plan_of(dot_case("D2Q9", 0.02, {0.1, 0.05}, 200, "cubic-2"), {"precision=float64"});
  const Plan physical = plan_of(R"(
domain: {cells: [48, 48], spacing: 0.5e-3, origin: [1, -2]}
time: {end: 2}
precision: float64
scalars:
  dye:
    diffusivity: 0.5e-6
    velocity: [5e-3, 2.5e-3]
    scheme: cubic-2
    initial: {gaussian: {center: [1.012, -1.988], radius: 2.5e-3}})",
                                {"time.step=0.01"});
  EXPECT_EQ(physical.steps, 200);
  Simulation a = simulate(lattice);
  Simulation b = simulate(physical);
  expect_same_fields(a, b, 1e-10);
  EXPECT_NEAR(recorded(b, "dye", "total"), std::numbers::pi * 2.5e-3 * 2.5e-3, 1e-12);
}

}  // namespace
}  // namespace advecta::internal::test
