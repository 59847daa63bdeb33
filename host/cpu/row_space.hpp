// What a schedule is told of the sweeps. In sparse storage, its rows are whole bands.
#pragma once

#include <algorithm>
#include <span>

#include "advecta/internal/kernel/sweep.hpp"
#include "cpu/schedule.hpp"

namespace advecta::internal::cpu {

inline Range rows_of(const Layout& layout, Range bands) {
  if (!layout.is_sparse()) return bands;
  const Range rows = bands.times(layout.fluid.band_rows);
  return {rows.first, std::min<Index>(rows.end, layout.cells[1])};
}

/// In updates of a population, of which some thirty take the time of one boundary link.
template <class Real>
Index plane_work(const Sweep<Real>& sweep, int z) {
  const Layout& layout = sweep.layout;
  const Range rows{layout.row_of(0, z), layout.row_of(0, z + 1)};
  const Index* starts = layout.fluid.row_starts;
  const Index bulk =
      layout.size *
      (layout.is_sparse() ? 2 * (starts[rows.end] - starts[rows.first]) + 1 : layout.plane_stride);
  if (sweep.links.donor_count == 0) return bulk;
  const LinkStart& first = sweep.links.row_starts[rows.first];
  const LinkStart& end = sweep.links.row_starts[rows.end];
  return bulk + Index{30} * (end.rule - first.rule + end.swap - first.swap) +
         Index{90} * (end.exchange - first.exchange);
}

/// Those that a step of a cell reads.
template <class Real>
int values_of_a_cell(const Sweep<Real>& sweep) {
  const Layout& layout = sweep.layout;
  const MediumView<Real>& medium = sweep.form.medium;
  const int axes = layout.cells[2] > 1 ? 3 : 2;
  const int driving = sweep.kernel.drive == Drive::none ? 0 : 3;
  const int of_cells = layout.size + (medium.capacity != nullptr ? 2 + axes : 0);
  const int forward_links = layout.size / 2 + axes;
  if (!layout.is_sparse()) return of_cells + (medium.next.pitch != 0 ? forward_links : driving);
  const int gathers = layout.size / 2;
  return of_cells + gathers + driving + (medium.next.values != nullptr ? 2 * forward_links : 0);
}

template <class Real>
RowSpace row_space(std::span<const Sweep<Real>> sweeps) {
  const Layout& layout = sweeps.front().layout;
  RowSpace space{layout.cells};
  Index row_values = layout.pitch;
  if (layout.is_sparse()) {
    space.cells[1] = layout.bands_in_plane();
    row_values = layout.cell_values / row_count(space.cells) + 1;
    space.cells[0] = static_cast<int>(row_values);
  }
  space.plane_work.resize(space.cells[2]);
  for (const Sweep<Real>& sweep : sweeps) {
    space.row_bytes += values_of_a_cell(sweep) * row_values * Index{sizeof(Real)};
    space.reach = std::max(space.reach, sweep.layout.reach);
    for (int z = 0; z < space.cells[2]; ++z) space.plane_work[z] += plane_work(sweep, z);
  }
  return space;
}

}  // namespace advecta::internal::cpu
