// What `auto` achieves, measured by running the engine.
#include <omp.h>

#include "case/write_case.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(Auto, ReachesItsTargetsOnD3Q19) {
  for (const auto& [diffusivity, steps, target] :
       {std::tuple(0.008, 1000, 1.1e-3), {0.03, 300, 1e-3}, {0.001, 1000, 6e-3}}) {
    const Plan plan = plan_of(dot_case("D3Q19", diffusivity, {0.08, 0.048, 0.036}, steps, "auto"));
    const PartPlan& part = plan.parts[0];
    const double error = error_of(plan);
    EXPECT_LE(error, target) << diffusivity;
    EXPECT_NEAR(predict_error(part.choice.scheme, part.regime) / error, 1, 0.1);
    EXPECT_TRUE(check_stability(part.choice.scheme, part.regime.velocities, 20).stable());
  }
}

TEST(Auto, GainsInOtherDirectionsAndOnOtherLattices) {
  const std::vector<std::tuple<const char*, double, Vector<double>, int>> cases{
      {"D3Q19", 0.008, {0.1, 0, 0}, 1000},
      {"D3Q19", 0.02, {-0.09, 0.09, 0.09}, 400},
      {"D3Q19", 0.01, {0.01, -0.03, 0.02}, 1000},
      {"D3Q15", 0.008, {0.08, 0.048, 0.036}, 1000},
      {"D3Q15", 0.03, {0, 0.1, 0.1}, 300},
      {"D2Q9", 0.008, {0.08, 0.06}, 1000},
      {"D2Q9", 0.03, {0.15, 0}, 500}};
  for (const auto& [lattice, diffusivity, velocity, steps] : cases) {
    const double tuned = error_of(plan_of(dot_case(lattice, diffusivity, velocity, steps, "auto")));
    const double plain = error_of(plan_of(dot_case(lattice, diffusivity, velocity, steps, "bgk")));
    std::cout << fmt::format("{} {} {}: auto {:.2e}, bgk {:.2e}\n", lattice, diffusivity,
                             yaml_list(velocity, 3), tuned, plain);
    // A fast stream along an axis of a 3-D lattice gains least in the time that `auto` has.
    EXPECT_LT(tuned, plain / (velocity == Vector<double>{0.1, 0, 0} ? 3 : 4));
  }
}

/// The largest magnitude after 20,000 steps from white noise of magnitude 1/2.
double noise_after_long_run(const Plan& tuned) {
  const PartPlan& part = tuned.parts[0];
  const Model& model = *part.regime.model;
  const Vector<int> cells =
      model.dimensions == 2 ? Vector<int>{64, 54, 1} : Vector<int>{16, 18, 14};
  Plan plan = plan_of(
      dot_case(model.lattice, part.regime.transport, part.regime.velocity, 20'000,
               scheme_yaml(part.choice.scheme)),
      {"domain.cells=" + yaml_list(cells, model.dimensions), "scalars.dye.start=equilibrium",
       "scalars.dye.initial=mod(43758.5453 * sin(12.9898*x + 78.233*y + 37.719*z), 1) - 0.5"});
  Simulation simulation = simulate(plan);
  return std::max(recorded(simulation, "dye", "max"), -recorded(simulation, "dye", "min"));
}

class AutoSweep : public ::testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Seed, AutoSweep, ::testing::Range(0, 4));

TEST_P(AutoSweep, IsNeverWorseThanBgkAndKeepsNoiseBounded) {
  Random random(100 + GetParam());
  for (const char* lattice : {"D3Q19", "D3Q19", "D3Q15", "D3Q7", "D2Q9", "D2Q9", "D2Q9", "D2Q5"}) {
    const int dimensions = find_model(Kind::scalar, lattice).dimensions;
    const double speed = random.real(0.01, 0.2);
    const double diffusivity = speed / std::pow(10, random.real(-1, 3));
    const int steps = std::clamp(static_cast<int>(8 / diffusivity), 10, 300);
    const Vector<double> velocity = random.velocity(dimensions, speed);
    Overrides start{fmt::format("scalars.dye.start={}", start_names.at(random.integer(0, 1)))};
    const auto plan_with = [&](const char* scheme) {
      return plan_of(
          dot_case(lattice, diffusivity, velocity, steps, scheme, dimensions == 3 ? 36 : 72),
          start);
    };
    SCOPED_TRACE(dot_case(lattice, diffusivity, velocity, steps, "auto") + start[0]);

    const Plan tuned = plan_with("auto");
    ASSERT_EQ(describe_instability(tuned), "");
    // Bounds cost some accuracy, so BGK must keep them too where `auto` does.
    if (tuned.parts[0].form.bounded)
      start.insert(start.end(), {"scalars.dye.bounds=auto", "scalars.dye.divergence_free=true"});
    if (const Plan plain = plan_with("bgk"); describe_instability(plain).empty()) {
      EXPECT_LE(error_of(tuned), error_of(plain));
    }
    EXPECT_LT(noise_after_long_run(tuned), 1);
  }
}

TEST(Auto, IsTheSameOnAnyNumberOfThreads) {
  const int before = omp_get_max_threads();
  std::vector<std::string> schemes;
  for (const int threads : {1, 3}) {
    omp_set_num_threads(threads);
    schemes.push_back(scheme_yaml(
        plan_of(dot_case("D2Q9", 0.008, {0.1, 0.03}, 1000, "auto")).parts[0].choice.scheme));
  }
  omp_set_num_threads(before);
  EXPECT_EQ(schemes[0], schemes[1]);
}

TEST(Auto, KeepsTheValuesThatTheUserFixes) {
  const Scheme scheme = plan_of(dot_case("D2Q9", 0.02, {0.1, 0.03}, 1000,
                                         "{name: auto, d3: 0, alpha: -2.5, sigma: {energy: 0.25}}"))
                            .parts[0]
                            .choice.scheme;
  EXPECT_EQ(scheme.parameters[Parameter::d3], 0);
  EXPECT_EQ(scheme.parameters[Parameter::alpha], -2.5);
  EXPECT_EQ(scheme.sigma[Group::energy], 0.25);
}

TEST(Auto, SaysWhenItFallsBack) {
  const Plan plan = plan_of(dot_case("D2Q9", 0.02, {0.1, 0.03}, 0, "auto"));
  EXPECT_THAT(plan.parts[0].choice.fallback, HasSubstr("BGK"));
}

TEST(Auto, IsStableAtEverySpeedOfAVaryingVelocity) {
  const Plan plan = plan_of(dot_case("D2Q9", 0.005, {}, 2000, "auto"),
                            {"scalars.dye.velocity=[0.1 * sin(2*pi*y/48), 0.1 * sin(2*pi*x/48)]"});
  Random random(6);
  for (int trial = 0; trial < 20; ++trial) {
    const Vector<double> velocity{trial == 0 ? 0 : random.real(-0.1, 0.1),
                                  trial == 0 ? 0 : random.real(-0.1, 0.1), 0};
    EXPECT_TRUE(
        check_stability(plan.parts[0].choice.scheme, std::vector<Vector<double>>(1, velocity))
            .stable());
  }
}

}  // namespace
}  // namespace advecta::internal::test
