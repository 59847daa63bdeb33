#include "io/voxel_axes.hpp"

#include <cmath>

#include "advecta/error.hpp"
#include "io/rearrange.hpp"

namespace advecta::internal {
namespace {

std::optional<Placement> placement_of(const VoxelAxes& volume) {
  if (volume.spacing.size() < volume.count) return std::nullopt;
  Placement placement;
  for (std::size_t a = 0; a < 3; ++a) {
    placement.spacing[a] = std::abs(volume.spacing[a < volume.count ? a : 0]);
    placement.first[a] = a < volume.origin.size() && a < volume.count ? volume.origin[a] : 0;
    if (!std::isnormal(placement.spacing[a])) throw InputError("its spacing is zero");
  }
  return placement;
}

/// Whether an axis of the voxels does not lie along its own axis in space.
bool is_turned(const VoxelAxes& volume) {
  const std::size_t length = volume.directions.size() / volume.count;
  for (std::size_t n = 0; n < length * volume.count; ++n) {
    const double own =
        volume.directions[std::min(n / length * (length + 1), volume.directions.size() - 1)];
    if (n / length != n % length && std::abs(volume.directions[n]) > 1e-6 * std::abs(own))
      return true;
  }
  return false;
}

Vector<bool> backward_axes(const VoxelAxes& volume) {
  const std::size_t length = volume.directions.size() / volume.count;
  Vector<bool> axes{};
  for (std::size_t a = 0; a < volume.count; ++a)
    axes[a] = (a < volume.spacing.size() && volume.spacing[a] < 0) !=
              (a < length && volume.directions[a * (length + 1)] < 0);
  return axes;
}

}  // namespace

Image placed(Image image, const VoxelAxes& volume, const ImageRequest& request) {
  image.placement = placement_of(volume);
  if (is_turned(volume)) {
    if (request.is_vector) throw InputError("its axes are turned; resample it along x, y and z");
    image.warnings.emplace_back(
        "its axes are turned in space, and are taken as x, y and z all the same");
    return image;
  }
  const Vector<bool> axes = request.follows_release_2 ? Vector<bool>{} : backward_axes(volume);
  for (int a = 0; a < 3 && image.placement; ++a) {
    if (axes[a]) image.placement->first[a] -= (image.cells[a] - 1) * image.placement->spacing[a];
  }
  return mirrored(std::move(image), axes);
}

}  // namespace advecta::internal
