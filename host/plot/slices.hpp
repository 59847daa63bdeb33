// Plane cuts through a field. A vector counts as its magnitude.
#pragma once

#include "core/value_range.hpp"
#include "io/image.hpp"

namespace advecta::internal {

/// By the cell's number in the box. It is empty where there is no solid, or none is known.
using SolidCells = std::vector<bool>;

struct Slice {
  int normal = 2;  ///< the axis
  double position = 0;
  std::array<int, 2> axes{};  ///< to the right, and up
  std::array<ValueRange, 2> extent{};
  std::array<int, 2> size{};   ///< of a large field, it takes only some of the cells
  std::vector<double> values;  ///< by rows, from the bottom up
  std::vector<bool> is_solid;
};

struct FieldSurvey {
  ValueRange values;
  ValueRange in_solid;  ///< empty unless it fills the solid, as heat does in one that conducts
  /// Along each axis, the plane to show: the middle one, unless there is little to see in it, or
  /// the highest value lies in the solid.
  Vector<int> planes{};
};

/// The `earlier` state of the field, if there is one, helps only to choose the planes.
FieldSurvey survey_field(const Image& image, const std::optional<Image>& earlier,
                         const SolidCells& solid);

/// One for each of the `normals`.
std::vector<Slice> cut_slices(const Image& image, const SolidCells& solid,
                              const Vector<int>& planes, std::span<const int> normals);

}  // namespace advecta::internal
