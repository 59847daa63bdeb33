// Storing only the fluid changes no result.
#include <omp.h>

#include "domain/domain.hpp"
#include "support/random_case.hpp"

namespace advecta::internal::test {
namespace {

class SparseStorage : public OnBackend {};
INSTANTIATE_TEST_SUITE_P(On, SparseStorage, ::testing::ValuesIn(fast_backends()), backend_label);

Plan stored(const Plan& plan, bool is_sparse) {
  return plan_of(plan.setup(), Effort::none, is_sparse ? CellStorage::sparse : CellStorage::dense);
}

/// The sums of a record run over the links in another order.
void expect_same_records(Simulation& a, Simulation& b, double tolerance) {
  for (const PartRecord& record : take_records(a)) {
    for (const auto& [key, value] : record.values)
      EXPECT_NEAR(recorded(b, record.name, key), value, tolerance * (1 + std::abs(value))) << key;
  }
}

/// It has walls that are plain in every way, and more rows in a plane than a band holds.
std::string rock(std::string_view scalar) {
  return fmt::format(R"(
domain: {{cells: [37, 41, 9]}}
time: {{steps: 21, step: 1}}
geometry: {{formula: sin(0.5*x) + sin(0.4*y + z) + sin(0.7*z + 0.1*x*y) > -0.3, walls: staircase}}
flow:
  viscosity: 0.1
  scheme: trt
  boundaries: {{x-: wall, x+: wall, z-: {{pressure: 0.01}}, z+: {{pressure: 0}}}}
output: {{fields: [velocity, density, vorticity, {}, solid, dye]}}
scalars:
  dye:
    {{{}, diffusivity: 0.02, initial: x > 20,
      boundaries: {{x-: no_flux, x+: no_flux, z-: {{value: 1}}, z+: outflow}}}})",
                     q_field_name, scalar);
}

TEST_P(SparseStorage, GivesTheBitsOfDenseStorageOnRandomCases) {
  Random random(7);
  int cases = 0;
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < 24; ++trial) {
      const std::string yaml = random_case(random, model);
      const Plan plan =
          plan_of(yaml, {trial % 2 == 0 ? "precision=float32" : "precision=float64"}, Effort::none);
      if (!plan.grid().solid) continue;
      SCOPED_TRACE(yaml);
      ++cases;
      Simulation dense = simulate(stored(plan, false), backend());
      Simulation sparse = simulate(stored(plan, true), backend());
      expect_same_fields(sparse, dense, 0);
      expect_same_records(sparse, dense, 1e-11);
    }
  }
  EXPECT_GT(cases, 60);
}

TEST_P(SparseStorage, GivesTheBitsOfDenseStorageInARock) {
  for (const char* scalar :
       {"velocity: flow", "velocity: [0, 0, 0.01], lattice: D3Q7, divergence_free: true"}) {
    SCOPED_TRACE(scalar);
    const Plan plan = plan_of(rock(scalar), {}, Effort::none);
    ASSERT_TRUE(plan.grid().fluid) << "it is chosen by itself";
    Simulation dense = simulate(stored(plan, false), backend());
    Simulation sparse = simulate(plan, backend());
    expect_same_fields(sparse, dense, 0);
    expect_same_records(sparse, dense, 1e-11);
  }
}

TEST(SparseStorage, NeedsNoRuleForAPlainWall) {
  Simulation simulation(plan_of(rock("velocity: flow"), {}, Effort::none), Backend("cpu"));
  const Links& links = simulation.boundary(0)->links();
  const auto is_open = [](const Links::Link& link) {
    return link.account == 4 || link.account == 5;
  };
  EXPECT_TRUE(std::ranges::all_of(links.links, is_open));
  EXPECT_GT(links.bounces.size(), links.links.size());
}

TEST(SparseStorage, LeavesNoTraceOfThreadsAndTiles) {
  const int before = omp_get_max_threads();
  const Plan plan = plan_of(rock("velocity: flow"), {"domain.cells=[11, 135, 9]"}, Effort::none);
  Simulation dense = simulate(stored(plan, false));
  for (const cpu::Tiling tiling : {cpu::Tiling{4, 1, 1}, {3, 2, 2}, {5, 3, 6}}) {
    omp_set_num_threads(tiling.threads);
    Simulation tiled =
        simulate(stored(plan, true), Backend(cpu::Settings{cpu::default_simd(), tiling}));
    expect_same_fields(dense, tiled, 0);
  }
  omp_set_num_threads(before);
}

}  // namespace
}  // namespace advecta::internal::test
