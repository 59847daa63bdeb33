// The y and z axes are cut into segments, and a thread owns one rectangle of them. In a block of
// steps, a segment's rows first advance as a trapezoid that shrinks at both ends, which needs
// nothing from outside; then the valley at each cut is filled in. That makes at most three
// barriers for a block, however many rows and threads there are.
#include "cpu/schedule.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>

#include "advecta/error.hpp"
#include "core/grid.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal::cpu {
namespace {

/// The rows [begin(d), end(d)) of an axis take step d of the block. They count on past the axis's
/// end, and wrap.
struct Stretch {
  Index first = 0;
  Index last = 0;
  int first_slope = 0;
  int last_slope = 0;

  Index begin(Index d) const { return first + first_slope * d; }
  Index end(Index d) const { return last + last_slope * d; }
};

/// An axis, cut into segments of equal work. The first and the last layer, where walls add most,
/// lie in the middle of one: in a valley, one thread would do their work while the others wait.
class Axis {
 public:
  Axis(int cells, int segments, int reach, std::vector<Index> work = {}) : reach_(reach) {
    work.resize(cells, 1);
    const Index total = std::accumulate(work.begin(), work.end(), Index{0});
    Index cut = 0;
    Index done = 0;
    for (Index segment = 0; segment < segments; ++segment) {
      const Index wanted = total * (2 * segment + 1) / segments / 2;
      const Index last = cells - (segments - 1 - segment);  // leaves a layer for each later segment
      do {
        done += work[cut++];
      } while (done < wanted && cut < last);
      cuts_.push_back(cut);
    }
    cuts_.push_back(cuts_.front() + cells);
  }

  int segments() const { return static_cast<int>(cuts_.size()) - 1; }

  /// An axis in one piece has no valley: its rows move round it as the steps go on.
  Stretch stretch(int segment, bool valley) const {
    if (segments() == 1) return valley ? Stretch{} : Stretch{0, length(0), reach_, reach_};
    if (valley) return {cuts_[segment + 1], cuts_[segment + 1], -reach_, reach_};
    return {cuts_[segment], cuts_[segment + 1], reach_, -reach_};
  }

  /// The valleys at a segment's two ends must not meet.
  Index deepest_block() const {
    Index depth = 1 << 20;
    for (int segment = 0; segment < segments() && segments() > 1; ++segment)
      depth = std::min(depth, 1 + length(segment) / reach_ / 2);
    return depth;
  }

 private:
  Index length(int segment) const { return cuts_[segment + 1] - cuts_[segment]; }

  int reach_;
  std::vector<Index> cuts_;
};

/// Of the ways to share the rows, the one that cuts least. Cuts along z are preferred, since they
/// give each thread whole pages of memory.
std::pair<Axis, Axis> share_rows(const RowSpace& space, int threads) {
  const int ny = space.cells[1];
  const int nz = space.cells[2];
  std::pair best(1, 1);
  double least = 0;
  for (int used = threads; used > 1 && least == 0; --used) {
    for (int along_y = 1; along_y <= std::min(used, ny); ++along_y) {
      const int along_z = used / along_y;
      if (along_y * along_z != used || along_z > nz) continue;
      // The share of the rows that lie next to a cut, and what the largest share adds to the mean.
      const Index largest = Index{(ny - 1) / along_y + 1} * ((nz - 1) / along_z + 1);
      const double cost =
          (along_y > 1 ? 2.0 * along_y / ny : 0) + (along_z > 1 ? 1.0 * along_z / nz : 0) +
          static_cast<double>(largest * used) / static_cast<double>(row_count(space.cells));
      if (least != 0 && cost >= least) continue;
      least = cost;
      best = {along_y, along_z};
    }
  }
  return {Axis(ny, best.first, space.reach), Axis(nz, best.second, space.reach, space.plane_work)};
}

/// In the skewed coordinates y + reach · d and z + reach · d, a row depends only on rows that do
/// not lie ahead of it. So tiles along the one and a wavefront along the other are a valid order.
void run_region(const RowSpace& space, const Stretch& ys, const Stretch& zs, Index width,
                Index first_step, Index depth, const RowUpdate& update) {
  const Index reach = space.reach;
  const Index skew = reach * (depth - 1);
  for (Index tile = ys.begin(0); tile < ys.end(depth - 1) + skew; tile += width) {
    for (Index front = zs.begin(0); front < zs.end(depth - 1) + skew; ++front) {
      for (Index d = 0; d < depth; ++d) {
        const Index z = front - reach * d;
        if (z < zs.begin(d) || z >= zs.end(d)) continue;
        const Index end = std::min(tile + width - reach * d, ys.end(d));
        for (Index y = std::max(tile - reach * d, ys.begin(d)); y < end;) {
          const Index first = y % space.cells[1];
          const Range rows{first, std::min<Index>(first + end - y, space.cells[1])};
          update(first_step + d, rows, static_cast<int>(z % space.cells[2]));
          y += rows.size();
        }
      }
    }
  }
}

/// What a thread can count on: its own second level, and part of the third, which it shares with
/// other threads and programs.
double cache_per_thread(int threads) {
  const auto second = static_cast<double>(second_level_cache());
  const double third = static_cast<double>(sysconf(_SC_LEVEL3_CACHE_SIZE));
  return second + std::clamp(third / threads / 2, 0.0, 6.5e6);
}

}  // namespace

Index second_level_cache() {
  static const Index bytes = std::max<Index>(sysconf(_SC_LEVEL2_CACHE_SIZE), 256'000);
  return bytes;
}

Tiling choose_tiling(const RowSpace& space) {
  // A thread with less work than this would spend its time at barriers.
  constexpr Index least_cells_per_thread = 4096;
  const auto threads = static_cast<int>(std::clamp<Index>(
      cell_count(space.cells) / least_cells_per_thread, 1, omp_get_max_threads()));
  Tiling best{1, space.cells[1], threads};
  if (const char* text = std::getenv("ADVECTA_TILE"); text != nullptr && *text != '\0') {
    if (std::sscanf(text, "%4dx%6d", &best.depth, &best.width) == 2 && best.depth > 0 &&
        best.width > 0)
      return best;
    throw InputError(
        fmt::format("ADVECTA_TILE is '{}'; write it as DEPTHxWIDTH, such as 8x16", text));
  }

  // A tile loads width + reach · depth rows for width · depth updates.
  const double cached_rows = cache_per_thread(threads) / static_cast<double>(space.row_bytes);
  double most_reuse = 1;
  for (int depth = 2; depth <= 16; ++depth) {
    const int lean = space.reach * depth;
    const int planes = std::min(lean + space.reach, space.cells[2]);
    const double width = std::min<double>(cached_rows / planes - (planes == 1 ? lean : 0),
                                          space.cells[1] + 2 * lean);
    const double reuse = width * depth / (width + lean);
    if (width < 1 || reuse <= most_reuse) continue;
    most_reuse = reuse;
    best = {depth, static_cast<int>(width), threads};
  }
  return best;
}

void run_schedule(const RowSpace& space, const Tiling& tiling, Index first_step, Index steps,
                  const RowUpdate& update) {
  const std::pair<Axis, Axis> axes = share_rows(space, tiling.threads);
  const Axis& y = axes.first;
  const Axis& z = axes.second;
  const int regions = y.segments() * z.segments();
  const Index most = std::min({Index{tiling.depth}, y.deepest_block(), z.deepest_block()});
  const Index blocks = (steps + most - 1) / most;
#pragma omp parallel num_threads(regions)
  {
    const FlushDenormals flush;
    for (Index block = 0; block < blocks; ++block) {
      const Index done = steps * block / blocks;
      const Index depth = steps * (block + 1) / blocks - done;
      const int most_valleys =
          depth == 1 ? 0 : (y.segments() > 1 ? 1 : 0) + (z.segments() > 1 ? 1 : 0);
      for (int valleys = 0; valleys <= most_valleys; ++valleys) {
#pragma omp for schedule(static)
        for (int region = 0; region < regions; ++region) {
          for (int in_y = std::max(0, valleys - 1); in_y <= std::min(1, valleys); ++in_y) {
            run_region(space, y.stretch(region % y.segments(), in_y == 1),
                       z.stretch(region / y.segments(), valleys - in_y == 1), tiling.width,
                       first_step + done, depth, update);
          }
        }
      }
    }
  }
}

}  // namespace advecta::internal::cpu
