#include "plot/slices.hpp"

#include <algorithm>
#include <cmath>

namespace advecta::internal {
namespace {

constexpr int most_pixels = 768;  // on a side

double shown_value(const Field& plane, Index cell) {
  if (plane.components() == 1) return plane[cell];
  double square = 0;
  for (int c = 0; c < plane.components(); ++c)
    square += std::pow(plane[cell * plane.components() + c], 2);
  return std::sqrt(square);
}

/// Welford's running sums.
struct Spread {
  double count = 0;
  double mean = 0;
  double squares = 0;  ///< of the distances from the mean

  void add(double value) {
    const double distance = value - mean;
    mean += distance / ++count;
    squares += distance * (value - mean);
  }
};

int plane_to_show(const std::vector<Spread>& planes) {
  const bool varies = std::ranges::max(planes, {}, &Spread::squares).squares > 0;
  const auto interest = varies ? &Spread::squares : &Spread::count;
  const auto best = std::ranges::max_element(planes, {}, interest);
  const auto middle = planes.begin() + std::ssize(planes) / 2;
  return static_cast<int>(((*middle).*interest > (*best).*interest / 3 ? middle : best) -
                          planes.begin());
}

Slice blank_slice(const Image& image, int normal, int plane) {
  const Placement place = image.placement.value_or(Placement{});
  Slice slice{normal,
              place.first[normal] + plane * place.spacing[normal],
              {normal == 0 ? 1 : 0, normal == 2 ? 1 : 2}};
  for (int side = 0; side < 2; ++side) {
    const int axis = slice.axes[side];
    double start = place.first[axis] - place.spacing[axis] / 2;
    if (std::abs(start) < 1e-4 * place.spacing[axis]) start = 0;
    slice.extent[side] = {start, start + image.cells[axis] * place.spacing[axis]};
    slice.size[side] = std::min(image.cells[axis], most_pixels);
  }
  slice.values.resize(slice.size[0] * slice.size[1]);
  slice.is_solid.resize(slice.values.size());
  return slice;
}

/// Calls `visit(cell, value, is_solid)` for each finite value.
template <class Visit>
void for_each_value(const Image& image, const SolidCells& solid, Visit visit) {
  const Vector<int>& cells = image.cells;
  Index number = 0;
  for (Cell cell{}; cell[2] < cells[2]; ++cell[2]) {
    const Field plane = image.read_plane(cell[2]);
    for (cell[1] = 0; cell[1] < cells[1]; ++cell[1]) {
      for (cell[0] = 0; cell[0] < cells[0]; ++cell[0], ++number) {
        const double value = shown_value(plane, Index{cell[1]} * cells[0] + cell[0]);
        if (std::isfinite(value)) visit(cell, value, !solid.empty() && solid[number]);
      }
    }
  }
}

}  // namespace

FieldSurvey survey_field(const Image& image, const std::optional<Image>& earlier,
                         const SolidCells& solid) {
  FieldSurvey survey;
  Vector<std::vector<Spread>> spreads;
  for (int a = 0; a < 3; ++a) spreads[a].resize(image.cells[a]);
  const auto add_to_planes = [&](const Cell& cell, double value, bool is_solid) {
    for (int a = 0; a < 3 && !is_solid; ++a) spreads[a][cell[a]].add(value);
  };
  ValueRange everywhere;
  Cell highest{};
  for_each_value(image, solid, [&](const Cell& cell, double value, bool is_solid) {
    if (value > everywhere.most) highest = cell;
    everywhere.include(value);
    if (is_solid && value != 0) survey.in_solid.include(value);
    add_to_planes(cell, value, is_solid);
    if (!is_solid) survey.values.include(value);
  });
  if (earlier) for_each_value(*earlier, solid, add_to_planes);
  std::ranges::transform(spreads, survey.planes.begin(), plane_to_show);
  if (survey.in_solid.most > survey.values.most) survey.planes = highest;
  return survey;
}

std::vector<Slice> cut_slices(const Image& image, const SolidCells& solid,
                              const Vector<int>& planes, std::span<const int> normals) {
  std::vector<Slice> slices;
  for (const int normal : normals) slices.push_back(blank_slice(image, normal, planes[normal]));
  for (int z = 0; z < image.cells[2]; ++z) {
    Field plane;
    for (Slice& slice : slices) {
      const auto cell_under = [&](int side, int pixel) {
        return static_cast<int>((pixel + 0.5) * image.cells[slice.axes[side]] / slice.size[side]);
      };
      Cell cell = planes;
      for (int row = 0; row < slice.size[1]; ++row) {
        cell[slice.axes[1]] = cell_under(1, row);
        if (cell[2] != z) continue;
        if (plane.empty()) plane = image.read_plane(z);
        for (int column = 0; column < slice.size[0]; ++column) {
          cell[slice.axes[0]] = cell_under(0, column);
          const int pixel = row * slice.size[0] + column;
          slice.values[pixel] = shown_value(plane, Index{cell[1]} * image.cells[0] + cell[0]);
          slice.is_solid[pixel] = !solid.empty() && solid[dense_index(image.cells, cell)];
        }
      }
    }
  }
  return slices;
}

}  // namespace advecta::internal
