// Where a header says that its voxels lie in space.
#pragma once

#include "io/image.hpp"

namespace advecta::internal {

/// Each list may be empty.
struct VoxelAxes {
  std::size_t count = 3;
  std::vector<double> spacing;     ///< negative along an axis that runs backwards
  std::vector<double> origin;      ///< of the first voxel's centre
  std::vector<double> directions;  ///< a vector for each axis
};

/// Puts the voxels in the order of our axes.
Image placed(Image image, const VoxelAxes& volume, const ImageRequest& request);

}  // namespace advecta::internal
