#include "cpu/schedule.hpp"

#include <atomic>

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

TEST(Schedule, UpdatesEachRowOnceAStepAndAfterItsNeighbours) {
  Random random(7);
  for (int trial = 0; trial < 150; ++trial) {
    const cpu::RowSpace space{
        {1, random.integer(1, 40), trial % 4 == 0 ? 1 : random.integer(1, 40)},
        random.integer(1, 2)};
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

}  // namespace
}  // namespace advecta::internal::test
