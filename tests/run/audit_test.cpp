#include "diagnostics/budget.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(Audit, SeesAnAmountThatNoTermExplains) {
  const std::string tank =
      "{domain: {cells: [6, 6]}, time: {steps: 4}, precision: float64, scalars: {c: {diffusivity: "
      "0.1, scheme: bgk, source: 2}}}";
  Simulation simulation(plan_of(tank), Backend("cpu"));
  Simulation weaker(plan_of(tank, {"scalars.c.source=1.5"}), Backend("cpu"));
  Audit audit;
  audit.open(simulation);
  simulation.advance(1);
  weaker.advance(1);
  EXPECT_NEAR(audit.imbalances(simulation).at(0), 0, 1e-12);
  EXPECT_GT(std::abs(audit.imbalances(weaker).at(0)), 0.1);
}

}  // namespace
}  // namespace advecta::internal::test
