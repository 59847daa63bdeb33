// The stand-in for the CUDA runtime is strict, and the back end behaves well under it.
#include <future>
#include <list>

#include "advecta/error.hpp"
#include "bulk.cuh"
#include "cuda/stand_in/runtime.hpp"
#include "cuda_backend.hpp"
#include "solver/in_place_solver.hpp"
#include "stream.cuh"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

class Emulation : public ::testing::Test {
 protected:
  void TearDown() override { stand_in::controls() = saved_; }

  const cuda::Stream stream{0};

 private:
  stand_in::Controls saved_ = stand_in::controls();
};

void do_nothing() {}

TEST_F(Emulation, EnforcesTheLimitsOfALaunch) {
  EXPECT_NO_THROW(cuda::launch(do_nothing, dim3(1, 65535), dim3(1), stream));
  EXPECT_THROW(cuda::launch(do_nothing, dim3(1, 65536), dim3(1), stream), std::runtime_error);
  EXPECT_THROW(cuda::launch(do_nothing, dim3(1), dim3(32, 33), stream), std::runtime_error);
  EXPECT_THROW(cuda::launch(do_nothing, dim3(0), dim3(1), stream), std::runtime_error);
}

TEST_F(Emulation, RefusesTheStreamsThatAGraphOnAnotherThreadWouldBreak) {
  EXPECT_THROW(cuda::launch(do_nothing, dim3(1), dim3(1), nullptr), std::runtime_error);
  cudaStream_t blocking = nullptr;
  EXPECT_NE(cudaStreamCreateWithFlags(&blocking, 0), cudaSuccess);
}

TEST_F(Emulation, SimulationsOnTwoThreadsLeaveEachOtherAlone) {
  const auto run = [](double diffusivity) {
    Simulation simulation(plan_of(dot_case("D2Q9", diffusivity, {0.1, 0}, 1, "bgk", 8)),
                          Backend("cuda"));
    for (int burst = 0; burst < 20; ++burst) {
      simulation.advance(70);
      simulation.wait();
    }
    return simulation.statistics(0).max;
  };
  std::future<double> first = std::async(std::launch::async, run, 1e-3);
  std::future<double> second = std::async(std::launch::async, run, 2e-3);
  const std::array together{first.get(), second.get()};
  EXPECT_THAT(together, ::testing::ElementsAre(run(1e-3), run(2e-3)));
}

TEST_F(Emulation, ASimulationGivesItsConstantMemoryBack) {
  const Plan plan = plan_of(dot_case("D2Q5", 0.1, {0.1, 0}, 1, "bgk", 4));
  std::list<Simulation> simulations;
  const auto add = [&] { simulations.emplace_back(plan, Backend("cuda")).advance(1); };
  for (int slot = 0; slot < cuda::table_slots; ++slot) add();
  EXPECT_THAT(add, ::testing::ThrowsMessage<std::runtime_error>(HasSubstr("constant memory")));
  simulations.pop_front();
  EXPECT_NO_THROW(add());
}

TEST_F(Emulation, ShufflesItsThreads) {
  std::vector<Index> order;
  cuda::for_each_index(
      1000, [&](Index i) { order.push_back(i); }, stream);
  EXPECT_THAT(order, ::testing::IsEmpty()) << "work runs as late as it may";
  stream.wait();
  EXPECT_FALSE(std::ranges::is_sorted(order));
  std::ranges::sort(order);
  EXPECT_EQ(std::ranges::adjacent_find(order), order.end());
  EXPECT_EQ(order.size(), 1000U);
}

TEST_F(Emulation, KeepsDeviceMemoryFromTheHost) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto device = cuda::make_device<float>(0);
  const DeviceArray<float> room(device->arrays(), 16);
  float* values = room.data();
  device->touch_memory(values, 16);
  EXPECT_DEATH(*static_cast<volatile float*>(values) = 1, "");
  std::array<float, 16> host{};
  EXPECT_THROW(stream.to_device(std::as_writable_bytes(std::span(host)), values),
               std::runtime_error);
}

TEST_F(Emulation, AFailedAllocationIsReportedWithItsSize) {
  stand_in::controls().memory_bytes = 1000;
  EXPECT_THAT([] { simulate(plan_of(dot_case("D2Q9", 0.1, {}, 1, "bgk")), Backend("cuda")); },
              ::testing::ThrowsMessage<std::runtime_error>(
                  AllOf(HasSubstr("allocating"), HasSubstr("bytes: out of memory"))));
}

TEST_F(Emulation, WithoutADriverAutoTakesTheCpuInSilence) {
  stand_in::controls().driver = 0;
  EXPECT_EQ(Backend("auto").name(), "cpu");
  EXPECT_EQ(Backend("auto").fallback(), "");
  EXPECT_THROW(Backend("cuda"), BackendUnavailable);
}

TEST_F(Emulation, AutoSaysWhyItLeavesAGpuAlone) {
  const auto expect_fallback = [](const stand_in::Controls& machine, const std::string& reason) {
    stand_in::controls() = machine;
    EXPECT_EQ(Backend("auto").name(), "cpu");
    EXPECT_THAT(Backend("auto").fallback(), HasSubstr(reason));
    EXPECT_THAT([] { Backend("cuda"); },
                ::testing::ThrowsMessage<BackendUnavailable>(HasSubstr(reason)));
  };
  expect_fallback({.driver = 12020}, "supports CUDA 12.2, and this build needs CUDA 13");
  expect_fallback({.old_devices = 2}, "compute capability 6.0, and this build needs 7.5");
  expect_fallback({.has_code = false}, "no kernel image");
}

TEST_F(Emulation, RanksTakeTheUsableGpusInTurn) {
  struct OneOfThree : Ranks {
    Place on_machine() const override { return {rank, 3}; }
    int rank = 0;
  } ranks;
  stand_in::controls() = {.devices = 3, .old_devices = 1};
  for (const auto& [rank, device] : {std::array{0, 1}, {1, 2}, {2, 1}}) {
    ranks.rank = rank;
    const Backend backend("auto", ranks);
    EXPECT_EQ(stand_in::current_device(), device);
  }
}

TEST_F(Emulation, StepsNeitherCopyNorSynchronise) {
  Simulation simulation(plan_of(R"(
domain: {cells: [12, 9]}
time: {steps: 20}
flow: {viscosity: 0.1, scheme: bgk, buoyancy: {scalar: heat, acceleration: [0, 1e-4]}}
scalars: {heat: {diffusivity: 0.1, scheme: bgk, velocity: flow, initial: sin(x)}})"),
                        Backend("cuda"));
  simulation.advance(1);
  const stand_in::Controls before = stand_in::controls();
  simulation.advance(19);
  EXPECT_EQ(stand_in::controls().bytes_to_host, before.bytes_to_host);
  EXPECT_EQ(stand_in::controls().synchronisations, before.synchronisations);
  simulation.field("vorticity");
  EXPECT_EQ(stand_in::controls().bytes_to_host, before.bytes_to_host + sizeof(float) * 3 * 12 * 9);
}

TEST_F(Emulation, ASmallGridTakesFewLaunches) {
  Simulation simulation(plan_of(dot_case("D2Q9", 0.1, {0.1, 0}, 1, "bgk", 8)), Backend("cuda"));
  const std::size_t before = stand_in::controls().launches;
  simulation.advance(1000);
  EXPECT_LT(stand_in::controls().launches - before, 50U);
}

TEST_F(Emulation, WallsTakeNoKernelOfTheirOwnBetweenSteps) {
  Simulation simulation(plan_of(R"(
domain: {cells: [12, 9]}
time: {steps: 20}
flow: {viscosity: 0.1, boundaries: {x-: {velocity: [0.02, 0]}, x+: {pressure: 0}, y-: wall, y+: wall}}
scalars: {dye: {diffusivity: 0.1, velocity: flow, boundaries: {x-: {value: 1}, x+: outflow, y-: no_flux, y+: no_flux}}})"),
                        Backend("cuda"));
  simulation.wait();
  const std::size_t before = stand_in::controls().kernels;
  simulation.advance(20);
  simulation.wait();
  EXPECT_EQ(stand_in::controls().kernels - before, 2 * (20 + 1));
}

TEST_F(Emulation, ARowOfTheHistoryMovesOnlyWhatLiesOnTheFaces) {
  const auto bytes_for = [](const std::string& cells) {
    Simulation simulation(plan_of("domain: {cells: " + cells + R"(}
time: {steps: 2}
flow: {viscosity: 0.1, force: [1e-5, 0], boundaries: {y-: wall, y+: wall}}
scalars: {dye: {diffusivity: 0.1, velocity: flow, boundaries: {y-: {value: 1}, y+: no_flux}}})"),
                          Backend("cuda"));
    simulation.advance(2);
    const std::size_t before = stand_in::controls().bytes_to_host;
    take_records(simulation);
    return stand_in::controls().bytes_to_host - before;
  };
  EXPECT_LT(bytes_for("[8, 6]"), 1200U);
  EXPECT_EQ(bytes_for("[8, 400]"), bytes_for("[8, 6]"));
}

TEST_F(Emulation, AFrameIsFetchedByAnotherThreadAfterLaterSteps) {
  const Plan plan = plan_of(R"(
domain: {cells: [12, 9], spacing: 0.5}
time: {steps: 20, step: 0.1}
precision: float64
flow: {viscosity: 0.1, scheme: bgk, initial: {velocity: [0.1 * sin(y), 0.1 * cos(x)]}})");
  Simulation simulation(plan, Backend("cuda"));
  Simulation oracle(plan, Backend("reference"));
  for (const std::string name : {"density", "velocity", "vorticity"}) {
    const std::size_t before = stand_in::controls().bytes_to_host;
    LaterField pending = simulation.later_field(name);
    EXPECT_EQ(stand_in::controls().bytes_to_host, before);
    const Field expected = oracle.field(name);
    simulation.advance(3);
    simulation.wait();
    oracle.advance(3);
    const Field field = std::async(std::launch::async, [&] { return pending.get(); }).get();
    for (Index i = 0; i < field.size(); ++i) ASSERT_NEAR(field[i], expected[i], 1e-12) << name;
  }
}

TEST_F(Emulation, TwoScalarsOnOneLatticeShareAGraph) {
  Simulation simulation(plan_of(R"(
domain: {cells: [8, 8]}
time: {steps: 1000}
scalars:
  a: {diffusivity: 0.1, scheme: bgk, initial: sin(x)}
  b: {diffusivity: 0.2, scheme: bgk, initial: sin(y)})"),
                        Backend("cuda"));
  const std::size_t before = stand_in::controls().launches;
  simulation.advance(1000);
  EXPECT_LT(stand_in::controls().launches - before, 60U);
}

TEST_F(Emulation, TwoDevicesWorkSideBySide) {
  const Problem problem = plan_of(dot_case("D2Q5", 0.1, {}, 1, "bgk", 4)).problem;
  std::vector<std::unique_ptr<Solver>> solvers;
  for (const int ordinal : {0, 1}) {
    solvers.push_back(make_in_place_solver(problem, cuda::make_device<float>(ordinal)));
    solvers.back()->load(0, [=](Index, std::span<double> f) { std::ranges::fill(f, 1 + ordinal); });
  }
  for (const auto& solver : solvers) solver->advance(3);
  EXPECT_NEAR(solvers[0]->statistics(0).total, 80, 1e-4);
  EXPECT_NEAR(solvers[1]->statistics(0).total, 160, 1e-4);
}

}  // namespace
}  // namespace advecta::internal::test
