// A slice as SVG, with its axes and its colour bar.
#pragma once

#include "plot/slices.hpp"

namespace advecta::internal {

/// The solid is grey. If the field `fills_solid`, it is only hatched.
std::string slice_picture(const Slice& slice, bool fills_solid);

/// The ends and the middle of a range, with as many digits as tell them apart.
std::array<std::string, 3> range_labels(const ValueRange& range);

}  // namespace advecta::internal
