// Images whose values are stored in another order than ours.
#pragma once

#include "io/image.hpp"

namespace advecta::internal {

/// Its last voxel along each marked axis becomes the first. Its placement stays.
Image mirrored(Image image, const Vector<bool>& axes);

/// Each value becomes slope · value + intercept.
Image rescaled(Image image, double slope, double intercept);

/// From an image that has all planes of one component, and then those of the next.
Image with_components_joined(Image stacked, int components);

}  // namespace advecta::internal
