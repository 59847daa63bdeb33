#include "simulation/field_slopes.hpp"

namespace advecta::internal {
namespace {

/// The cells of a row along x that have two neighbours on each side along the axis, and whose
/// neighbours lie at one distance in memory.
Range plain_cells(const Region& region, const Cell& first, int axis) {
  const int length = region.cells[0];
  if (region.solid != nullptr) return {};
  if (axis == 0) return {2, std::max(2, length - 2)};
  return region.leaves(first, axis, -2) || region.leaves(first, axis, 2) ? Range{}
                                                                         : Range{0, length};
}

}  // namespace

void row_slopes(const Field& field, int component, const Region& region, Index row, int axis,
                std::span<double> slopes) {
  const Cell first = first_cell_of_row(region.cells, row);
  const Range plain = plain_cells(region, first, axis);
  const Numbering numbers = field.numbering();
  const int stride = field.components();
  field.visit([&](auto all) {
    const auto* values = all.data() + component;
    if (plain.size() < region.cells[0]) {
      numbers.for_each_in_row(row, [&](int x, int k) {
        if (!plain.contains(x))
          slopes[k] = derivative(values, stride, numbers, region, {x, first[1], first[2]}, axis);
      });
    }
    if (plain.size() == 0) return;
    const auto row_at = [&](int shift) {
      Cell cell{static_cast<int>(plain.first), first[1], first[2]};
      cell[axis] = shifted(cell[axis], shift, region.cells[axis]);
      return values + stride * numbers.of(cell);
    };
    const std::array rows{row_at(-2), row_at(-1), row_at(1), row_at(2)};
    for (Index k = 0; k < plain.size(); ++k) {
      const auto at = [&](int which) -> double { return rows[which][k * stride]; };
      slopes[plain.first + k] = (8 * (at(2) - at(1)) - (at(3) - at(0))) * (1.0 / 12);
    }
  });
}

bool varies(const Field& field, int component) {
  return field.visit([&](auto values) {
    for (Index i = component; i < std::ssize(values); i += field.components()) {
      if (values[i] != values[component]) return true;
    }
    return false;
  });
}

}  // namespace advecta::internal
