#include "expression/interpolation.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <list>
#include <mutex>

namespace advecta::internal {
namespace {

/// The velocity in a rock is zero in most voxels. Such a plane keeps only the others.
Field without_zeros(Field plane) {
  SolidMask is_zero(cell_count(plane.cells()));
  plane.visit([&, count = plane.components()](auto values) {
    for (Index n = 0; n < std::ssize(is_zero); ++n)
      is_zero[n] = std::ranges::count(values.subspan(n * count, count), 0) == count ? 1 : 0;
  });
  if (2 * std::ranges::count(is_zero, 1) < std::ssize(is_zero)) return plane;
  const Grid held{.cells = plane.cells(),
                  .fluid = std::make_shared<FluidCells>(plane.cells(), is_zero, false)};
  return std::move(plane).as_stored(held);
}

class Interpolator {
 public:
  explicit Interpolator(const Image& image)
      : image_(image), placement_(image.placement.value()), planes_(image.cells[2]) {}

  double at(const Vector<double>& position, int component) {
    Cell low{};
    Vector<double> share{};
    for (int a = 0; a < 3; ++a) {
      const double exact = std::clamp((position[a] - placement_.first[a]) / placement_.spacing[a],
                                      0.0, image_.cells[a] - 1.0);
      // On the file's own grid, the values come through unchanged.
      const double place = std::abs(exact - std::round(exact)) < 1e-6 ? std::round(exact) : exact;
      low[a] = static_cast<int>(place);
      share[a] = place - low[a];
    }
    double sum = 0;
    for (int corner = 0; corner < 8; ++corner) {
      Cell cell = low;
      double weight = 1;
      for (int a = 0; a < 3; ++a) {
        const int side = (corner >> a) % 2;
        cell[a] += side;
        weight *= side == 1 ? share[a] : 1 - share[a];
      }
      if (weight == 0) continue;
      const Field& values = plane(std::exchange(cell[2], 0));
      if (const Numbering numbers = values.numbering(); numbers.holds(cell))
        sum += weight * values[numbers.of(cell) * image_.components + component];
    }
    return sum;
  }

 private:
  const Field& plane(int z) {
    if (planes_[z] == nullptr) {
      // VTK's messages go to one place for all files.
      static std::mutex reading;
      const std::lock_guard lock(reading);
      if (planes_[z] == nullptr)
        planes_[z] = &loaded_.emplace_back(without_zeros(image_.read_plane(z)));
    }
    return *planes_[z];
  }

  Image image_;
  Placement placement_;
  std::vector<std::atomic<const Field*>> planes_;
  std::list<Field> loaded_;
};

}  // namespace

std::vector<Profile> interpolated(const Image& image, const std::string& citation) {
  const auto shared = std::make_shared<Interpolator>(image);
  std::vector<Profile> profiles(image.components);
  for (int component = 0; component < image.components; ++component) {
    profiles[component] = {
        [=](const Vector<double>& position) { return shared->at(position, component); }, citation};
  }
  return profiles;
}

}  // namespace advecta::internal
