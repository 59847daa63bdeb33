// The back ends against the reference values, against the oracle, and against themselves.
#include <omp.h>

#include <cmath>

#include "case/write_case.hpp"
#include "support/support.hpp"

namespace advecta::test {
namespace {

/// Odd, prime and one cell thick, and a row of several vectors and several blocks.
std::string random_box(Random& random, int dimensions) {
  constexpr std::array lengths{1, 2, 3, 7, 8, 15, 16, 17, 33, 131};
  const Vector<int> cells{lengths.at(random.integer(0, 9)), random.integer(1, 7),
                          random.integer(1, 5)};
  return fmt::format("domain: {{cells: {}}}\ntime: {{steps: {}}}\n", yaml_list(cells, dimensions),
                     random.integer(1, 12));
}

std::string random_wave(Random& random, double size) {
  return fmt::format("'{} * sin({}*x + {}*y + {}*z + 1)'", size, random.real(0, 2),
                     random.real(0, 2), random.real(0, 2));
}

std::string random_waves(Random& random, int dimensions, double size) {
  Vector<std::string> waves;
  for (std::string& wave : waves) wave = random_wave(random, size);
  return yaml_list(waves, dimensions);
}

/// Half of the cases have none. The others have a solid, and any condition on some of the faces.
std::string random_boundaries(Random& random, const Model& model, bool walled) {
  const int dimensions = model.dimensions;
  const auto condition = [&]() -> std::string {
    const int type = random.integer(0, model.kind == Kind::flow ? 3 : 5);
    if (model.kind == Kind::flow) {
      return std::array<std::string, 4>{
          "wall", "slip", "{pressure: 1e-3}",
          fmt::format("{{velocity: {}}}", random_waves(random, dimensions, 0.02))}
          .at(type);
    }
    return std::array<std::string, 6>{
        "no_flux",
        "outflow",
        "{value: 0.5 * sin(x + y + t)}",
        "{flux: 0.01 * y}",
        "{transfer: {rate: 0.2, ambient: 1}}",
        "[{where: x + y < 3, value: 1}, {where: z < 2, type: outflow}]"}
        .at(type);
  };
  std::string text;
  for (int axis = 0; axis < dimensions && walled; ++axis) {
    if (random.integer(0, 2) == 0) continue;
    for (const int side : {0, 1})
      text += fmt::format("{}: {}, ", surface_names.at(2 * axis + side), condition());
  }
  return fmt::format("boundaries: {{{}{}}}", text, walled ? "solid: " + condition() : "");
}

/// Half of them use the lean kernel.
std::string random_scalar(Random& random, const Model& model, bool walled, bool in_flow = false) {
  const Scheme scheme = random.scheme(model);
  std::string velocity = yaml_list(random.velocity(model.dimensions, 0.08), model.dimensions);
  std::string extras;
  if (random.integer(0, 1) == 1) {
    if (random.integer(0, 2) > 0) velocity = random_waves(random, model.dimensions, 0.05);
    extras = fmt::format(", decay: 0.01, source: {}",
                         random.integer(0, 1) == 1 ? random_wave(random, 0.02) : "0.01");
  }
  extras += ", " + random_boundaries(random, model, walled);
  return fmt::format(
      "{{lattice: {}, diffusivity: {}, scheme: {}, velocity: {}, initial: {}, start: {}{}}}",
      model.lattice, scheme.transport(), scheme_yaml(scheme), in_flow ? "flow" : velocity,
      random_wave(random, 1), start_names.at(random.integer(0, 1)), extras);
}

std::string random_flow(Random& random, const Model& model, bool walled) {
  const Scheme scheme = random.scheme(model);
  const int dimensions = model.dimensions;
  std::string text = fmt::format(
      "flow:\n  lattice: {}\n  viscosity: {}\n  scheme: {}\n  initial: {{velocity: {}, pressure: "
      "{}}}\n",
      model.lattice, scheme.transport(), scheme_yaml(scheme),
      random_waves(random, dimensions, 0.05), random_wave(random, 0.003));
  text += fmt::format("  {}\n", random_boundaries(random, model, walled));
  const int coupling = random.integer(0, 3);
  if (coupling >= 2)
    text += fmt::format("  force: {}\n", yaml_list(random.velocity(dimensions, 1e-3), dimensions));
  if (coupling < 3) return text;
  const Model& scalar = find_model(Kind::scalar, dimensions == 2 ? "D2Q9" : "D3Q7");
  const std::string acceleration = yaml_list(random.velocity(dimensions, 1e-3), dimensions);
  const std::string first = random_scalar(random, scalar, walled, true);
  return text + fmt::format(
                    "  buoyancy: {{scalar: b, acceleration: {}, reference: 0.2}}\nscalars: {{a: "
                    "{}, b: {}}}\n",
                    acceleration, first, random_scalar(random, scalar, walled, true));
}

/// The box and the parts of a random case, with one of `model`'s kind in it.
std::string random_case(Random& random, const Model& model) {
  std::string box = random_box(random, model.dimensions);
  const bool walled = model.lattice != "D2Q13" && random.integer(0, 1) == 1;
  if (walled)
    box += "geometry: {formula: sin(3*x + 5*y*y + 7*z) > 0.6 && x > 1 || (x > 15 && x < 64)}\n";
  return box + (model.kind == Kind::flow
                    ? random_flow(random, model, walled)
                    : fmt::format("scalars: {{dye: {}}}\n", random_scalar(random, model, walled)));
}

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
    for (int trial = 0; trial < (model.size > 13 ? 8 : 16); ++trial) {
      const std::string yaml = random_case(random, model);
      SCOPED_TRACE(yaml);
      Plan plan = plan_of(yaml, {"precision=float64"});
      Simulation oracle = simulate(plan, Backend("reference"));
      for (const auto& [precision, tolerance] :
           {std::pair(Precision::float64, 1e-12), {Precision::float32, 1e-5}}) {
        plan.setup.precision = plan.problem.precision = precision;
        Simulation fast = simulate(plan, backend());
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
  const Field expected = sample(std::get<Profile>(plan.setup.scalars[0].initial), plan.setup.grid,
                                0, 1, Precision::float64);
  EXPECT_LT(difference(simulation.field("dye"), expected).relative(), 1e-14);
}

TEST(ThreadsAndTiles, LeaveNoTraceInTheFields) {
  const int before = omp_get_max_threads();
  Random random(2);
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < 3; ++trial) {
      const Vector<int> cells{random.integer(1, 20), random.integer(1, 30), random.integer(1, 20)};
      const Plan plan = plan_of(random_case(random, model),
                                {"domain.cells=" + yaml_list(cells, model.dimensions)});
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
}  // namespace advecta::test
