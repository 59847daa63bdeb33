// A porous medium reaches its steady state sooner from an estimate, and it is the same state.
#include "physics/measures.hpp"

namespace advecta::internal::test {
namespace {

/// A winding channel whose width varies, beside a closed pocket.
constexpr const char* porous_case = R"(
domain: {cells: [288, 16], spacing: 1}
precision: float64
geometry:
  formula: abs(y - 6 - 2 * sin(x * pi / 12)) > 2.6 + 1.2 * sin(x * pi / 48) && (x - 9)^2 + (y - 14.5)^2 > 1
  walls: staircase
)";

/// Frames on the way keep a run on the physical one.
const Overrides watched{"output.every=10000000"};

struct Outcome {
  Index steps;
  double property;
};

Outcome outcome_of(const Plan& plan) {
  Simulation simulation = simulate(plan);
  return {simulation.step(),
          medium_properties(plan, 0, take_records(simulation).front()).front().second};
}

/// Returns how many times fewer steps it took.
double gain_of_shortcut(const std::string& part) {
  const Outcome quick = outcome_of(plan_of(porous_case + part));
  const Outcome slow = outcome_of(plan_of(porous_case + part, watched));
  EXPECT_NEAR(quick.property / slow.property, 1, 2e-3) << part;
  return static_cast<double>(slow.steps) / static_cast<double>(quick.steps);
}

TEST(HeadStart, GivesThePermeabilityInFewerSteps) {
  EXPECT_GT(gain_of_shortcut("time: {until_steady: 1e-3}\nflow: {viscosity: 1, boundaries: {x-: "
                             "{pressure: 1e-4}, x+: {pressure: 0}}}"),
            3);
}

/// A force needs no pressure to cross the box, so there are no steps to gain.
TEST(HeadStart, IsNearTheFlowThatAForceDrives) {
  const Plan plan = plan_of(
      porous_case +
      std::string("time: {until_steady: 1e-3, step: 0.1}\nflow: {viscosity: 1, force: [1e-6, 0]}"));
  Simulation first(plan, Backend("cpu"));
  Simulation last = simulate(plan);
  EXPECT_NEAR(
      recorded(first, "flow", "mean_velocity_x") / recorded(last, "flow", "mean_velocity_x"), 1,
      0.5);
}

constexpr const char* diffusion =
    "time: {until_steady: 1e-4}\n"
    "scalars: {ion: {diffusivity: 1, initial: 305, boundaries: {x-: {value: 301}, x+: {value: "
    "300}}}}";

TEST(HeadStart, GivesTheEffectiveDiffusivityInFewerSteps) {
  EXPECT_GT(gain_of_shortcut(diffusion), 2);
}

TEST(HeadStart, LeavesAClosedPocketItsValue) {
  const Field ion =
      Simulation(plan_of(std::string(porous_case) + diffusion), Backend("cpu")).field("ion");
  EXPECT_NEAR(ion[14 * 288 + 9], 305, 1e-9);
  EXPECT_NEAR(ion[6 * 288], 301, 0.05);
}

TEST(HeadStart, KeepsTheMassOfAnEnclosedFluid) {
  const Plan plan = plan_of(
      porous_case + std::string("time: {until_steady: 1e-3}\nflow: {viscosity: 1, force: [1e-3, "
                                "0], boundaries: {x-: wall, x+: wall}}"));
  ASSERT_TRUE(plan.parts[0].has_head_start);
  Simulation simulation(plan, Backend("cpu"));
  EXPECT_NEAR(recorded(simulation, "flow", "mass") / static_cast<double>(plan.domain->fluid_cells),
              1, 1e-12);
}

TEST(HeadStart, IsNotGivenWhereTheWayMatters) {
  const std::string flow =
      porous_case +
      std::string("time: {until_steady: 1e-3}\nflow: {viscosity: 1, force: [1e-6, 0]}");
  EXPECT_TRUE(plan_of(flow).parts[0].has_head_start);
  for (const char* change :
       {"time.end=100", "output.every=50", "flow.initial.velocity=[1e-6, 0]", "flow.force=[1, 0]",
        "scalars={dye: {diffusivity: 1, velocity: flow}}"})
    EXPECT_FALSE(plan_of(flow, {change}).parts[0].has_head_start) << change;
}

}  // namespace
}  // namespace advecta::internal::test
