// The work outside the bulk kernel, as functions of a thread's index.
#pragma once

#include <cuda_runtime.h>

#include "advecta/internal/kernel/difference.hpp"
#include "advecta/internal/kernel/flow_nodes.hpp"
#include "advecta/internal/kernel/observe.hpp"

namespace advecta::internal::cuda {

/// The rules, then the exchanges, then the swaps.
template <class Real>
struct ApplyRules {
  Sweep<Real> sweep;
  int parity;

  __device__ void operator()(Index n) const {
    const LinkTable<Real>& links = sweep.links;
    if (n < links.rule_count) return links.apply_rule(sweep.populations, parity, n);
    n -= links.rule_count;
    if (n < links.exchange_count) return apply_exchange(sweep, parity, n);
    apply_swap(sweep, parity, n - links.exchange_count);
  }
};

template <class Real>
struct ProbeCell {
  Sweep<Real> sweep;
  int parity;
  const Cell* cells;
  Sample<Real>* out;

  __device__ void operator()(Index n) const { out[n] = probe_cell(sweep, parity, cells[n]); }
};

template <class Real>
struct CopyPopulation {
  Sweep<Real> sweep;
  int parity;
  Index first_row;
  Real* values;  ///< as `Device::load_rows` takes them
  bool loading;

  __device__ void operator()(Index n) const {
    const Layout& layout = sweep.layout;
    const Index line = n / layout.cells[0];
    const Index row = first_row + line / layout.size;
    const Index k = n % layout.cells[0];
    const int i = static_cast<int>(line % layout.size);
    const Range cells = layout.numbering().of_row(row);
    if (k >= cells.size()) return;
    Real& f =
        sweep.populations[layout.is_sparse()
                              ? layout.fluid_entry(parity, i, cells.first + k)
                              : layout.locate(parity, i,
                                              cell_at(layout.cells, row * layout.cells[0] + k))];
    (loading ? f : values[n]) = loading ? values[n] : f;
  }
};

template <class Real>
struct ObserveCell {
  Sweep<Real> sweep;
  int parity;
  Observable what;
  Scaling scaling;
  Index first_cell;
  Real* out;

  __device__ void operator()(Index n) const {
    const Numbering numbers = sweep.layout.field_numbering();
    const Cell cell = cell_at(numbers.cells, first_cell + n);
    if (numbers.is_sparse() && sweep.region.is_solid(cell)) return;
    const Index place = numbers.of(cell) - numbers.of(cell_at(numbers.cells, first_cell));
    const Sample<Real> sample = sample_cell(sweep, parity, cell);
    if (what == Observable::value) {
      out[place] = scaling(sample.value);
    } else {
      for (int axis = 0; axis < 3; ++axis) out[3 * place + axis] = scaling(sample.velocity[axis]);
    }
  }
};

template <class Real>
struct CurlOfCell {
  Numbering numbers;
  Region region;
  Scaling scaling;
  const Real* velocity;
  Real* out;

  __device__ void operator()(Index n) const {
    const Cell cell = cell_at(region.cells, n);
    if (numbers.is_sparse() && region.is_solid(cell)) return;
    const Vector<Real> vorticity = curl(velocity, numbers, region, cell);
    for (int axis = 0; axis < 3; ++axis)
      out[3 * numbers.of(cell) + axis] = scaling(vorticity[axis]);
  }
};

/// Consecutive cells of a flow.
template <class Real>
struct FlowCells {
  Layout layout;
  Region region;
  View<Real> populations;
  int parity;
  Index first;

  __device__ Cell cell(Index n) const { return cell_at(layout.cells, first + n); }
  __device__ Real& population(const Cell& cell, int i) const {
    return populations[layout.locate(parity, i, cell)];
  }
  __device__ FlowMoments moments(const Cell& cell) const {
    return moments_of(layout.size, layout.velocities().data(),
                      [&](int i) { return population(cell, i); });
  }
};

template <class Real>
struct AddMoments {
  FlowCells<Real> flow;
  FlowNodes sums;

  __device__ void operator()(Index n) const {
    const Cell cell = flow.cell(n);
    if (!flow.region.is_solid(cell))
      sums.add(flow.layout.field_numbering().of(cell), flow.moments(cell));
  }
};

template <class Real>
struct SetMoments {
  FlowCells<Real> flow;
  FlowNodes wanted;
  EquilibriumSlopes slopes;

  __device__ void operator()(Index n) const {
    const Cell cell = flow.cell(n);
    if (flow.region.is_solid(cell)) return;
    const FlowMoments change =
        wanted.minus(flow.layout.field_numbering().of(cell), flow.moments(cell));
    for (int i = 0; i < flow.layout.size; ++i) {
      Real& f = flow.population(cell, i);
      f = static_cast<Real>(f + slopes.gain(i, change));
    }
  }
};

/// Of the rank's own cells.
template <class Real>
struct CellTerms {
  using Sum = Statistics;
  Sweep<Real> sweep;
  int parity;

  __device__ Sum operator()(Index n) const {
    const Vector<int>& cells = sweep.layout.cells;
    const Cell cell = cell_at(cells, sweep.own_rows.first * cells[0] + n);
    return sweep.region.is_solid(cell) ? Sum{} : Sum::of(sample_cell(sweep, parity, cell));
  }
};

/// Sixteen bytes a thread, as in the widest load that the hardware has.
struct StreamValues {
  struct alignas(16) Chunk {
    std::array<float, 4> values;
  };
  Chunk* chunks;

  __device__ void operator()(Index n) const {
    Chunk chunk = chunks[n];
    for (float& value : chunk.values) value += 1;
    chunks[n] = chunk;
  }
};

}  // namespace advecta::internal::cuda
