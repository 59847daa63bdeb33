// An image as a function of position.
#pragma once

#include "expression/profile.hpp"
#include "io/image.hpp"

namespace advecta::internal {

/// One profile for each component of an image that has a placement. They are linear between its
/// values and constant beyond the outer ones, and keep only the planes that they have been asked
/// about.
std::vector<Profile> interpolated(const Image& image, const std::string& citation);

}  // namespace advecta::internal
