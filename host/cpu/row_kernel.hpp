// One step of neighbouring rows of cells, on vectors.
#pragma once

#include <algorithm>

#include "advecta/internal/kernel/collide.hpp"
#include "advecta/internal/kernel/collide_cumulants.hpp"

namespace advecta::internal::cpu {

/// A vector of the compiler's own: the shared collision works on it with ordinary operators.
template <class Real, int bytes>
struct Pack {
  using Type [[gnu::vector_size(bytes)]] = Real;
};

/// The last cells of a row reach past its end, for entries that the periodic wrap puts at its
/// start. Those are copied into the row's padding before the update and back after it, so that the
/// vector loop has no special case. The other lanes in the padding compute values that nobody
/// reads.
template <bool back, class Row>
inline void wrap_row(Row row, int shift, int length) {
  for (int x = std::max(0, length - shift); x < length; ++x) {
    auto& periodic = row[shifted(x, shift, length)];
    auto& padding = row[x + shift];
    (back ? periodic : padding) = back ? padding : periodic;
  }
}

/// Intel's processors follow some twenty streams too slowly from the third-level cache. Only a
/// vector that fills a cache line gains from asking ahead; narrower ones would ask for each twice.
template <int bytes, class Real>
inline void prefetch(const Real* stream) {
  constexpr int line = 64;
  if constexpr (bytes == line) __builtin_prefetch(stream + std::size_t{3} * line / sizeof(Real));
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

/// Calls `update(row, x, rows, read, write)` for each vector with some fluid. `row` counts from the
/// first of `ys`, `x` from the start of that first row, and `rows[i] + x` is where population i is
/// read. No link of these rows may wrap along y unless all do: they then lie evenly spaced in each
/// slot.
template <class Lattice, class Real, int bytes, class Update>
inline void for_each_vector(const Sweep<Real>& sweep, int parity, Range ys, int z, Update update) {
  using T = typename Pack<Real, bytes>::Type;
  constexpr int lanes = bytes / sizeof(Real);
  const Layout& layout = sweep.layout;
  const int length = layout.cells[0];
  const Index pitch = layout.pitch;
  const Index end = ys.size() * pitch;
  const auto y = static_cast<int>(ys.first);

  std::array<View<Real>, Lattice::size> rows;
  unrolled<Lattice::size>([&](auto i) {
    constexpr Vector<int> home = home_shift(i, Lattice::velocities[i]);
    static_assert(home[0] >= 0, "forward velocities must not point towards -x");
    rows[i] = sweep.populations + layout.row_start(parity, i, home, y, z);
    for (Index row = 0; row < end; row += pitch) wrap_row<false>(rows[i] + row, home[0], length);
    rows[i] = rows[i] + home[0];
  });

  const std::uint8_t* solid = sweep.region.solid;
  if (solid != nullptr) solid += layout.cell_index({0, y, z});
  for (Index row = 0; row < ys.size(); ++row) {
    const Index first = row * pitch;
    for (Range run{first, first}; run.end < first + length;) {
      run = next_run<lanes>(solid, {run.end, first + length});
      for (Index x = run.first; x < run.end; x += lanes) {
        const auto read = [&](auto i) {
          const Real* from = address(rows[i] + x, lanes);
          prefetch<bytes>(from);
          return load<T>(from);
        };
        const auto write = [&](auto i, const T& f) {
          store(address(rows[opposite(i)] + x, lanes), f);
        };
        update(row, x, rows, read, write);
      }
    }
  }

  unrolled<Lattice::size>([&](auto i) {
    constexpr int reach = home_shift(i, Lattice::velocities[i])[0];
    for (Index row = 0; row < end; row += pitch)
      wrap_row<true>(rows[i] + row - reach, reach, length);
  });
}

template <class Model, Drive drive, class Real, int bytes>
inline void update_rows(const Sweep<Real>& sweep, int parity, Range ys, int z) {
  using Lattice = typename Model::Lattice;
  using T = typename Pack<Real, bytes>::Type;
  using Update = Collider<Model, drive, T, Real>;
  const auto weights = weight_vectors<Update, T>(sweep);
  const Index first_cell = sweep.layout.cell_index({0, static_cast<int>(ys.first), z});
  const Vector<const Real*>& velocity = sweep.scalar.velocity_field;
  const bool has_velocity =
      Model::kind == Kind::scalar && drive != Drive::none && velocity[0] != nullptr;

  for_each_vector<Lattice, Real, bytes>(
      sweep, parity, ys, z, [&](Index, Index x, const auto&, auto read, auto write) {
        if (has_velocity) {
          unrolled<Lattice::dimensions>(
              [&](auto axis) { prefetch<bytes>(velocity[axis] + first_cell + x); });
        }
        Update::collide(sweep, weights.data(), first_cell + x, read, write);
      });
}

template <class Model, class Real, int bytes>
inline void update_rows_by_cumulants(const Sweep<Real>& sweep, int parity, Range ys, int z) {
  using Update = CumulantCollider<Model, typename Pack<Real, bytes>::Type, Real>;
  const Index first_cell = sweep.layout.cell_index({0, static_cast<int>(ys.first), z});
  for_each_vector<typename Model::Lattice, Real, bytes>(
      sweep, parity, ys, z, [&](Index, Index x, const auto&, auto read, auto write) {
        Update::collide(sweep, first_cell + x, read, write);
      });
}

}  // namespace advecta::internal::cpu
