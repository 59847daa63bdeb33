#include "io/rearrange.hpp"

namespace advecta::internal {

Image mirrored(Image image, const Vector<bool>& axes) {
  if (axes == Vector<bool>{}) return image;
  image.read_plane = [axes, cells = image.cells, read = image.read_plane](int z) {
    const auto stored = [&](int axis, int n) -> Index {
      return axes[axis] ? cells[axis] - 1 - n : n;
    };
    const Field from = read(static_cast<int>(stored(2, z)));
    const int components = from.components();
    Field plane = from.alike(components, from.precision());
    Index next = 0;
    for (int y = 0; y < cells[1]; ++y) {
      for (int x = 0; x < cells[0]; ++x) {
        for (int c = 0; c < components; ++c)
          plane.set(next++, from[(stored(1, y) * cells[0] + stored(0, x)) * components + c]);
      }
    }
    return plane;
  };
  return image;
}

Image rescaled(Image image, double slope, double intercept) {
  if (slope == 1 && intercept == 0) return image;
  image.read_plane = [=, read = image.read_plane](int z) {
    Field plane = read(z);
    plane.visit([&]<class Real>(std::span<Real> values) {
      for (Real& value : values) value = static_cast<Real>(slope * value + intercept);
    });
    return plane;
  };
  return image;
}

Image with_components_joined(Image stacked, int components) {
  stacked.cells[2] /= components;
  stacked.components = components;
  stacked.read_plane = [components, depth = stacked.cells[2], read = stacked.read_plane](int z) {
    Field plane;
    for (int c = 0; c < components; ++c) {
      const Field one = read(c * depth + z);
      if (c == 0) plane = one.alike(components, one.precision());
      for (Index n = 0; n < one.size(); ++n) plane.set(n * components + c, one[n]);
    }
    return plane;
  };
  return stacked;
}

}  // namespace advecta::internal
