// What a scalar in the link form moves through. With the sum over a cell's links,
//
//     capacity · dc/dt = Σ (conductance · the difference of c − flux · the mean of c) + sources.
//
// A link has the weight e + v where it leaves a cell, and e − v where it comes back. So its flux is
// 2 v, and its conductance is 2 e σ, with the σ of the collision's odd part. All is in lattice
// units, and stored as the grid is.
#pragma once

#include "core/field.hpp"
#include "medium/link_layout.hpp"

namespace advecta::internal {

/// A medium whose cells differ.
struct MediumCells {
  Field capacity;
  // A scalar that stays in its cell has no more.
  Field odd_sigma;       ///< one component, or one for each axis; the diagonals have the next one's
  Field diagonal_sigma;  ///< empty if it would be the same, or the lattice has no diagonals
  Field even_sigma;
  /// Beside a flow, in float32: as a whole number, a bit for each link that is closed to the flow
  /// alone. A cell of its solid has all bits. It is empty if the two have the same solid.
  Field walls;

  double odd_sigma_along(int axis, Index number) const {
    const int count = odd_sigma.components();
    return odd_sigma[number * count + (count == 1 ? 0 : axis)];
  }
};

struct Medium {
  /// Without them, each cell has a capacity of one and the rates of the scheme.
  std::shared_ptr<const MediumCells> cells;
  double unit = 1;  ///< what the weights at rest sum to; zero if they follow the flux

  /// e = at_rest + curvature · v² + extra, where only a link along an axis has the last.
  CellValues at_rest{};
  CellValues curvature{};
  LinkLayout layout;
  /// Empty if a flow carries the scalar: the weights are then `at_rest` plus its populations.
  Field links;

  /// v, of the link along which population i leaves a cell.
  double half_flux(const Cell& cell, int i) const {
    return links[layout.index(cell) + layout.to_flux[i]] * (is_forward(i) ? 1 : -1);
  }

  /// e of that link, in a velocity that is `gain` times as large.
  double even_weight(const Cell& cell, int i, double gain = 1) const {
    const double v = half_flux(cell, i);
    const bool is_on_axis = i < std::ssize(layout.to_extra) && layout.to_extra[i] != 0;
    const double extra = is_on_axis ? links[layout.index(cell) + layout.to_extra[i]] : 0;
    return at_rest[i] + gain * gain * (curvature[i] * v * v + extra);
  }

  /// Makes room for the links.
  void lay_out(const Grid& grid, const Model& model, bool is_uniform, Precision precision) {
    layout = {grid, model, is_uniform};
    const auto rows = static_cast<int>(layout.array_size / LinkLayout::line);
    links = Field({LinkLayout::line, rows, layout.arrays}, 1, precision);
  }
};

}  // namespace advecta::internal
