// Runs under mpirun. Each rank compares its slab with the whole domain, which it computes alone.
#include <fcntl.h>

#include "case/write_case.hpp"
#include "cuda/stand_in/runtime.hpp"
#include "domain/domain.hpp"
#include "io/shared_file.hpp"
#include "mpi/launch.hpp"
#include "support/random_case.hpp"

namespace advecta::internal::test {
namespace {

Ranks& world() {
  static const std::unique_ptr<Ranks> ranks = join_ranks();
  return *ranks;
}

void expect_slab_to_match(const Case& setup, const std::string& backend, bool is_sparse = false) {
  Simulation whole = simulate(plan_of(setup, Effort::none), Backend(backend));
  const CellStorage storage = is_sparse ? CellStorage::sparse : CellStorage::dense;
  Simulation slab =
      simulate(plan_of(setup, Effort::none, storage, world()), Backend(backend, world()));

  const auto choices = [](const Plan& plan) {
    return resolved_yaml(plan.setup(), plan.problem.parts,
                         {plan.units.time, plan.steps, plan.fits_inlets});
  };
  EXPECT_EQ(choices(slab.plan()), choices(whole.plan()));
  const Grid& grid = slab.plan().grid();
  // Only the Poisson solve depends on the ranks.
  const auto is_projected = [](const PartPlan& part) {
    return part.advection.change.value_or(0) > 0;
  };
  const bool projected = std::ranges::any_of(whole.plan().parts, is_projected);
  const double rounding = !projected ? 0 : setup.precision == Precision::float32 ? 2e-6 : 1e-12;
  for (const std::string& name : setup.field_names()) {
    const Field part = slab.field(name);
    const Field all = whole.field(name);
    Index different = 0;
    for (Index i = 0; i < part.size(); ++i) {
      Cell cell = cell_at(grid.cells, i / part.components());
      cell = grid.partition().in_domain(cell);
      const double expected =
          all[dense_index(grid.whole(), cell) * part.components() + i % part.components()];
      different += std::abs(part[i] - expected) <= rounding ? 0 : 1;
    }
    EXPECT_EQ(different, 0) << name;
  }
  const std::vector<PartRecord> records = take_records(slab);
  for (const PartRecord& record : records) {
    for (const auto& [key, value] : record.values) {
      EXPECT_NEAR(value, recorded(whole, record.name, key),
                  (1e-11 + 10 * rounding) * (1 + std::abs(value)))
          << key;
    }
  }
}

/// An MPI library that claims to reach a GPU's memory, and cannot.
class BoastingRanks final : public Ranks {
 public:
  Place in_run() const override { return world().in_run(); }
  bool reaches_gpu_memory() const override { return true; }
  void send(Side to, std::span<const std::byte> bytes) override {
    world().send(to, on_host(bytes));
  }
  void receive(Side from, std::span<std::byte> bytes) override {
    world().receive(from, on_host(bytes));
  }
  void finish_messages() override { world().finish_messages(); }

 private:
  std::vector<std::byte> gather_bytes(std::span<const std::byte> own) override {
    return world().gather(own);
  }

  template <class Byte>
  static std::span<Byte> on_host(std::span<Byte> bytes) {
    if (stand_in::is_on_device(bytes.data(), bytes.size())) throw std::domain_error("GPU memory");
    return bytes;
  }
};

TEST(Staging, CanBeForcedOnALibraryThatClaimsCudaSupport) {
  const auto peak_after_steps = [](Ranks& ranks) {
    const Case setup =
        parse_case(dot_case("D2Q9", 0.1, {0.1, 0.05}, 1, "bgk", 16), "case.yaml", {});
    Simulation slab(plan_of(setup, Effort::none, CellStorage::dense, ranks), Backend("cuda"));
    slab.advance(9);
    return slab.statistics(0).max;
  };
  BoastingRanks boasting;
  EXPECT_THROW(peak_after_steps(boasting), std::domain_error);
  setenv("ADVECTA_MPI_STAGING", "1", 1);
  EXPECT_EQ(peak_after_steps(boasting), peak_after_steps(Ranks::alone()));
  unsetenv("ADVECTA_MPI_STAGING");
}

class Slabs : public OnBackend {};
INSTANTIATE_TEST_SUITE_P(On, Slabs, ::testing::Values("cpu", "cuda"), backend_label);

TEST_P(Slabs, GiveTheBitsOfOneProcessOnRandomCases) {
  ASSERT_GT(world().in_run().count, 1);
  Random random(4);
  for (const Model& model : all_models()) {
    for (int trial = 0; trial < 24; ++trial) {
      Vector<int> cells{random.integer(1, 19), random.integer(1, 5), 1};
      cells[model.dimensions - 1] = 2 * world().in_run().count + random.integer(0, 7);
      const std::string yaml = random_case(random, model);
      const Overrides overrides{"domain.cells=" + yaml_list(cells, model.dimensions),
                                trial % 2 == 0 ? "precision=float32" : "precision=float64"};
      SCOPED_TRACE(yaml + overrides.front());
      expect_slab_to_match(parse_case(yaml, "case.yaml", overrides), GetParam(), trial % 4 >= 2);
    }
  }
}

/// Most of its fluid lies in the first layers, and some layers have none.
constexpr const char* funnel = R"(
domain: {cells: [12, 12, 90]}
time: {steps: 15, step: 1}
geometry: {formula: (z > 20 && x + y > 6 + sin(z)) || sin(x * y + z) > 0.7 || abs(z - 75) < 6, walls: staircase}
flow: {viscosity: 0.1, scheme: trt, force: [1e-4, 0, 1e-3]}
scalars: {dye: {diffusivity: 0.02, velocity: flow, initial: z > 9}})";

TEST_P(Slabs, GiveTheBitsOfOneProcessWithPlainWallsInSparseStorage) {
  expect_slab_to_match(parse_case(funnel, "case.yaml", {}), GetParam(), true);
}

TEST(SparseSlabs, HaveEqualSharesOfTheFluidToWithinALayer) {
  const Grid grid = filled(empty_domain(parse_case(funnel, "case.yaml", {}), world())).grid;
  const auto own = std::span(*grid.solid).subspan(grid.own_cells().first, grid.own_cells().size());
  const Index share = grid.fluid_cells() / world().in_run().count;
  EXPECT_LE(std::abs(std::ranges::count(own, 0) - share),
            grid.partition().rows_of(0, 1).size() * grid.cells[0]);
}

TEST_P(Slabs, MakeTheSameChoices) {
  expect_slab_to_match(parse_case(R"(
domain: {cells: [16, 17], spacing: 0.01}
time: {end: 0.4}
flow: {viscosity: 2e-4, initial: {velocity: [0.1 * sin(39 * y), 0.05 * cos(39 * x)], density: 1 + y / 100}}
scalars:
  a: {diffusivity: 1e-4, velocity: [0.1 + y / 10, 0.02], initial: exp(-300 * (y - 0.05)^2)}
  b: {diffusivity: 1e-4, velocity: flow, initial: {gaussian: {center: [0, 0], radius: 0.03}}}
output: {probes: {on_a_cut: [0.033, 0.08], at_the_wrap: [0.1, 0.169]}})",
                                  "case.yaml"),
                       GetParam());
}

constexpr const char* creeping_flow = R"(
domain: {cells: [9, 11], spacing: 1}
time: {until_steady: 1e-3}
geometry: {formula: (x - 4.5)^2 + (y - 5)^2 < 5}
flow: {viscosity: 1, boundaries: {x-: {pressure: 0.1}, x+: {pressure: 0}, y-: slip, y+: wall}})";

TEST_P(Slabs, BecomeSteadyTogether) {
  expect_slab_to_match(parse_case(creeping_flow, "case.yaml", Overrides{"output.every=1000000"}),
                       GetParam());
}

TEST(SharedFile, HasOneWriterForEachBlock) {
  const TemporaryFolder folder;
  const std::string path = world().broadcast(folder / "shared");
  const auto [rank, count] = world().in_run();
  constexpr Index length = 2 * SharedFile::block + 777;
  if (world().is_first()) write_text(path, std::string(count * length, '\0'));
  world().barrier();
  const auto content = [&, size = count * length] {
    std::vector<std::byte> bytes(size);
    world().barrier();
    EXPECT_TRUE(OpenFile(path, O_RDONLY).read(bytes, 0));
    world().barrier();
    return bytes;
  };

  SharedFile file(path, world(), std::array{Range{rank * length, (rank + 1) * length}});
  file.write(std::vector(length, static_cast<std::byte>(rank + 1)), rank * length);
  const std::vector<std::byte> early = content();
  file.finish();
  const std::vector<std::byte> whole = content();
  for (Index at = 0; at < count * length; ++at) {
    const Index start = at / SharedFile::block * SharedFile::block;
    const bool is_direct =
        at < length || start / length == (start + SharedFile::block - 1) / length;
    const auto expected = static_cast<std::byte>(at / length + 1);
    ASSERT_EQ(early[at], is_direct ? expected : std::byte{}) << at;
    ASSERT_EQ(whole[at], expected) << at;
  }
}

}  // namespace
}  // namespace advecta::internal::test

int main(int argc, char** argv) {
  ::testing::InitGoogleMock(&argc, argv);
  advecta::internal::Ranks& world = advecta::internal::test::world();
  return world.leave(RUN_ALL_TESTS(), {});
}
