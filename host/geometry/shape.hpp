// The true surface of a solid, which its cells only approximate.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "geometry/flat_patches.hpp"

namespace advecta::internal {

/// A flat patch of a mesh that the case has named.
struct NamedPatch {
  std::string name;
  FlatPatch patch;
};

/// A path from a point in the fluid to one in the solid.
struct Segment {
  Vector<double> from{};
  Vector<double> to{};
};

class Shape {
 public:
  struct Hit {
    double distance = 0;  ///< as a share of the segment
    int opening = -1;     ///< if it lies in one
  };

  virtual ~Shape() = default;

  virtual std::optional<Hit> hit(const Segment& segment) const = 0;
  /// At the hit: the cosine between the normal and a segment that runs along an axis.
  virtual double slant(const Segment& segment) const = 0;
};

std::shared_ptr<const Shape> shape_of_formula(std::function<bool(const Vector<double>&)> is_solid);

std::shared_ptr<const Shape> shape_of_mesh(std::span<const Triangle> mesh,
                                           std::span<const NamedPatch> openings);

}  // namespace advecta::internal
