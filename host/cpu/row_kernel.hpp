// Walking over the vectors of a strip.
#pragma once

#include <algorithm>

#include "advecta/internal/kernel/drive.hpp"
#include "cpu/kernels.hpp"

namespace advecta::internal::cpu {

/// Processors follow some twenty streams too slowly from the third-level cache. Only a vector that
/// fills a cache line gains from asking ahead; narrower ones would ask for each twice.
template <int bytes, class Real>
inline void prefetch(const Real* stream) {
  constexpr int line = 64;
  if constexpr (bytes == line) {
    __builtin_prefetch(stream + std::size_t{6} * line / sizeof(Real));
    asm volatile("");  // GCC would drop a function that only prefetches
  }
}

template <int lanes>
inline bool all_solid(const std::uint8_t* solid) {
  std::array<std::uint8_t, lanes> ones{};
  ones.fill(1);
  return std::memcmp(solid, ones.data(), lanes) == 0;
}

/// The first run of vectors within `cells` that each have some fluid.
template <int lanes>
inline Range next_run(const std::uint8_t* solid, Range cells) {
  if (solid == nullptr) return cells;
  Index first = cells.first;
  while (first < cells.end && all_solid<lanes>(solid + first)) first += lanes;
  Index end = first;
  while (end < cells.end && !all_solid<lanes>(solid + end)) end += lanes;
  return {first, end};
}

/// As whole vectors, the weights are operands in memory, and take no instruction of their own.
template <class Update, class T, class Real>
inline std::array<T, Update::weight_count> weight_vectors(const Sweep<Real>& sweep) {
  std::array<T, Update::weight_count> weights;
  for (int i = 0; i < Update::weight_count; ++i) weights[i] = T{} + Update::weights_of(sweep)[i];
  return weights;
}

/// Calls `update(row, x, read, write)` for each vector with some fluid. `x` counts from the strip's
/// first cell.
template <class Lattice, class Real, int bytes, class Update>
inline void for_each_vector(const Strip<Real>& strip, Update update) {
  using T = typename Pack<Real, bytes>::Type;
  constexpr int lanes = bytes / sizeof(Real);
  unrolled<Lattice::size>([](auto i) {
    static_assert(home_shift(i, Lattice::velocities[i])[0] >= 0,
                  "forward velocities must not point towards -x");
  });
  // No store can reach a copy, so these are read once.
  std::array<View<Real>, Lattice::size> slots;
  unrolled<Lattice::size>([&](auto i) { slots[i] = strip.slots[i]; });
  const std::uint8_t* solid = strip.solid;

  for (Index row = 0; row < strip.rows; ++row) {
    const Index first = row * strip.pitch;
    const Index end = first + strip.length;
    for (Range run{first, first}; run.end < end;) {
      run = next_run<lanes>(solid, {run.end, end});
      for (Index x = run.first; x < run.end; x += lanes) {
        unrolled<Lattice::size>([&](auto i) { prefetch<bytes>(address(slots[i] + x, lanes)); });
        const auto read = [&](auto i) { return load<T>(address(slots[i] + x, lanes)); };
        const auto write = [&](auto i, const T& f) {
          store(address(slots[opposite(i)] + x, lanes), f);
        };
        update(row, x, read, write);
      }
    }
  }
}

}  // namespace advecta::internal::cpu
