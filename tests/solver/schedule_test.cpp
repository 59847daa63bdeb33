#include "cpu/schedule.hpp"

#include <omp.h>

#include <atomic>

#include "cpu/cpu_device.hpp"
#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(Schedule, UpdatesEachRowOnceAStepAndAfterItsNeighbours) {
  Random random(7);
  for (int trial = 0; trial < 150; ++trial) {
    cpu::RowSpace space{{1, random.integer(1, 40), trial % 4 == 0 ? 1 : random.integer(1, 40)},
                        random.integer(1, 2)};
    for (int z = 0; z < space.cells[2] && trial % 3 == 0; ++z)
      space.plane_work.push_back(random.integer(0, 9) == 0 ? 100 : 1);
    const cpu::Tiling tiling{random.integer(1, 10), random.integer(1, 20),
                             trial % 10 == 0 ? 64 : random.integer(1, 9)};
    const int steps = random.integer(0, 12);
    std::vector<std::atomic<Index>> taken(row_count(space.cells));
    std::atomic<int> faults = 0;
    const auto update_row = [&](Index step, int y, int z) {
      for (int dz = -space.reach; dz <= space.reach; ++dz) {
        for (int dy = -space.reach; dy <= space.reach; ++dy) {
          const Cell other{0, shifted(y, dy, space.cells[1]), shifted(z, dz, space.cells[2])};
          if (taken[dense_index(space.cells, other)] < step) ++faults;
        }
      }
      if (taken[dense_index(space.cells, {0, y, z})]++ != step) ++faults;
    };
    cpu::run_schedule(space, tiling, 0, steps, [&](Index step, Range ys, int z) {
      for (auto y = static_cast<int>(ys.first); y < ys.end; ++y) update_row(step, y, z);
    });
    ASSERT_EQ(faults, 0) << "trial " << trial;
    ASSERT_TRUE(std::ranges::all_of(taken, [&](const auto& count) { return count == steps; }))
        << "trial " << trial;
  }
}

TEST(Schedule, SharesTheWorkOfWallsAmongTheThreads) {
  cpu::RowSpace space{{1, 1, 256}};
  space.plane_work.assign(256, 1);
  space.plane_work.front() = space.plane_work.back() = 20;
  constexpr int threads = 4;
  constexpr int steps = 8;
  std::array<Index, threads> work{};
  cpu::run_schedule(space, {steps, 1, threads}, 0, steps, [&](Index, Range, int z) {
    work.at(omp_get_thread_num()) += space.plane_work[z];
  });
  const double even_share = steps * (254.0 + 2 * 20) / threads;
  for (const Index done : work) EXPECT_NEAR(static_cast<double>(done) / even_share, 1, 0.03);
}

TEST(Bandwidth, ThePassRewritesEachValueOnce) {
  const auto device = cpu::make_device<float>({});
  for (const Index count : {1, 255, 256, 1000, 4096}) {
    std::vector<float> values(count + 1);
    device->touch_memory(values.data(), count);
    EXPECT_EQ(std::ranges::count(values, 1.0F), count);
    EXPECT_EQ(values.back(), 0);
  }
}

}  // namespace
}  // namespace advecta::internal::test
