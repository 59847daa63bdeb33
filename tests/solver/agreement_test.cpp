// The back ends against the reference values, against the oracle, and against themselves.
#include <omp.h>

#include <cmath>

#include "support/random_case.hpp"

namespace advecta::internal::test {
namespace {

class EveryBackend : public OnBackend {};
class FastBackend : public OnBackend {};
INSTANTIATE_TEST_SUITE_P(On, EveryBackend, ::testing::ValuesIn(all_backends()), backend_label);
INSTANTIATE_TEST_SUITE_P(On, FastBackend, ::testing::ValuesIn(fast_backends()), backend_label);

TEST_P(EveryBackend, ReproducesTheReferenceRuns) {
  int runs = 0;
  for (const Json& entry : reference_schemes()) {
    if (!entry.contains("run")) continue;
    ++runs;
    const Field dye = simulate(plan_of(reference_case(entry).dump()), backend()).field("dye");
    const std::vector<double> expected = entry["run"]["first_row_along_x"];
    for (int x = 0; x < std::ssize(expected); ++x) {
      EXPECT_NEAR(dye[x], expected[x], 1e-12) << entry["settings"]["lattice"] << " at x = " << x;
    }
  }
  EXPECT_EQ(runs, 5);
}

TEST_P(FastBackend, AgreesWithTheOracleOnRandomCases) {
  Random random(1);
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < (model.size > 13 ? 12 : 20); ++trial) {
      const std::string yaml = random_case(random, model);
      SCOPED_TRACE(yaml);
      Simulation oracle =
          simulate(plan_of(yaml, {"precision=float64"}, Effort::none), Backend("reference"));
      for (const auto& [precision, tolerance] :
           {std::pair("precision=float64", 1e-12), {"precision=float32", 1e-5}}) {
        Simulation fast = simulate(plan_of(yaml, {precision}, Effort::none), backend());
        expect_same_fields(fast, oracle, tolerance);
        const std::vector<PartRecord> expected = take_records(oracle);
        for (const auto& [key, value] : expected.back().values) {
          EXPECT_NEAR(recorded(fast, expected.back().name, key), value,
                      30 * tolerance * (1 + std::abs(value)))
              << key;
        }
      }
    }
  }
}

TEST_P(FastBackend, SolversThatTakeTurnsKeepTheirOwnConstants) {
  const Plan slow = plan_of(dot_case("D2Q9", 0.01, {0.02, 0.01}, 9, "bgk", 12));
  const Plan quick = plan_of(dot_case("D2Q9", 0.1, {-0.1, 0.05}, 9, "trt", 20));
  Simulation first(slow, backend());
  Simulation second(quick, backend());
  for (int step = 0; step < 9; ++step) {
    first.advance(1);
    second.advance(1);
  }
  Simulation first_oracle = simulate(slow, Backend("reference"));
  Simulation second_oracle = simulate(quick, Backend("reference"));
  expect_same_fields(first, first_oracle, 1e-5);
  expect_same_fields(second, second_oracle, 1e-5);
}

TEST_P(FastBackend, LongBurstsFromOddStepsAgreeWithTheOracle) {
  const Plan plan = plan_of_example("heated-cavity",
                                    {"domain={cells: [9, 8], spacing: 0.125}", "time={steps: 201}",
                                     "precision=float64", "flow.buoyancy.acceleration=[0, 500]"});
  Simulation fast(plan, backend());
  Simulation rival(
      plan_of_example("cavity", {"domain.cells=[5, 5]", "output=", "precision=float64"}),
      backend());
  for (int burst = 0; burst < 3; ++burst) {
    fast.advance(67);
    rival.advance(40);
  }
  Simulation oracle = simulate(plan, Backend("reference"));
  expect_same_fields(fast, oracle, 1e-12);
}

TEST_P(FastBackend, TakesMoreRowsThanOneLaunchHolds) {
  const Plan plan = plan_of(R"(
domain: {cells: [1, 1, 70001]}
time: {steps: 3}
scalars: {dye: {lattice: D3Q7, diffusivity: 0.1, velocity: [0, 0, 0.1], scheme: bgk, initial: sin(z)}})");
  Simulation fast = simulate(plan, backend());
  Simulation oracle = simulate(plan, Backend("reference"));
  expect_same_fields(fast, oracle, 1e-5);
}

TEST_P(FastBackend, DeliversAFieldOfSeveralMegabytes) {
  const Plan plan =
      plan_of(dot_case("D2Q5", 0.1, {}, 0, "bgk"),
              {"domain.cells=[701, 450]", "scalars.dye.initial=x + 1000 * y", "precision=float64"});
  Simulation simulation(plan, backend());
  const Field expected = sample(std::get<Profile>(plan.setup().scalars[0].initial), plan.grid(), 0,
                                1, Precision::float64);
  EXPECT_LT(difference(simulation.field("dye"), expected).relative(), 1e-14);
}

TEST_P(FastBackend, FollowsAVelocityThatIsChangedBetweenBursts) {
  const Plan plan =
      plan_of(dot_case("D2Q9", 0.05, {0.02, 0}, 1, "bgk", 12),
              {"precision=float64", "scalars.dye.boundaries={y-: {value: 1}, y+: no_flux}"});
  const Velocity sheared =
      plan_of(dot_case("D2Q9", 0.05, {}, 1, "bgk"), {"scalars.dye.velocity=[0.05 * sin(y), 0]"})
          .setup()
          .scalars[0]
          .velocity;
  Simulation fast(plan, backend());
  Simulation oracle(plan, Backend("reference"));
  for (Simulation* simulation : {&fast, &oracle}) {
    for (const Velocity& velocity : {Velocity({Profile(-0.05)}, Velocity::Source::formula), sheared,
                                     Velocity({Profile(0.1)}, Velocity::Source::formula)}) {
      simulation->set_velocity(0, velocity);
      simulation->advance(71);
    }
  }
  expect_same_fields(fast, oracle, 1e-12);
}

TEST_P(FastBackend, KeepsADivergingScalarOutOfTheFlow) {
  const std::string yaml = R"(
domain: {cells: [19, 12]}
time: {steps: 1}
geometry: {formula: (x - 9)^2 + (y - 6)^2 < 7}
flow: {viscosity: 0.05, scheme: bgk, force: [1e-4, 0]}
scalars: {dye: {diffusivity: 0.1, velocity: flow, scheme: bgk, initial: sin(x)}})";
  Simulation sound(plan_of(yaml), backend());
  Simulation wild(plan_of(yaml, {"scalars.dye.scheme={beta: 30}"}), backend());
  sound.advance(300);
  wild.advance(300);
  EXPECT_FALSE(std::isfinite(wild.statistics(1).total));
  EXPECT_EQ(difference(sound.field("velocity"), wild.field("velocity")).largest, 0);
}

TEST(ThreadsAndTiles, LeaveNoTraceInTheFields) {
  const int before = omp_get_max_threads();
  Random random(2);
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < 3; ++trial) {
      const Vector<int> cells{random.integer(1, 20), random.integer(1, 30), random.integer(1, 20)};
      const Plan plan =
          plan_of(random_case(random, model),
                  {"domain.cells=" + yaml_list(cells, model.dimensions)}, Effort::none);
      omp_set_num_threads(1);
      Simulation plain = simulate(plan, Backend(cpu::Settings{cpu::default_simd(), cpu::Tiling{}}));
      for (const int threads : {1, 2, 3, 6}) {
        omp_set_num_threads(threads);
        const cpu::Tiling tiling{random.integer(1, 9), random.integer(1, 12), threads};
        Simulation tiled = simulate(plan, Backend(cpu::Settings{cpu::default_simd(), tiling}));
        expect_same_fields(plain, tiled, 0);
        EXPECT_EQ(take_records(plain).back().values, take_records(tiled).back().values);
      }
      omp_set_num_threads(before);
    }
  }
}

TEST(Denormals, AreFlushedInTheKernelsAndNowhereElse) {
  const Field dye = simulate(plan_of(dot_case("D2Q9", 0.01, {0.1, 0}, 3, "bgk", 128))).field("dye");
  for (Index n = 0; n < dye.size(); ++n) {
    ASSERT_NE(std::fpclassify(static_cast<float>(dye[n])), FP_SUBNORMAL);
  }
  const volatile float smallest = std::numeric_limits<float>::min();
  EXPECT_EQ(std::fpclassify(smallest / 4), FP_SUBNORMAL);
}

}  // namespace
}  // namespace advecta::internal::test
