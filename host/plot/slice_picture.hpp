// A slice as SVG, with its axes and its colour bar.
#pragma once

#include "plot/slices.hpp"

namespace advecta::internal {

/// The solid is grey. If the field `fills_solid`, it is only hatched. One that `is_signed` is blue
/// below zero and red above.
std::string slice_picture(const Slice& slice, bool fills_solid, bool is_signed = false);

/// Whether its picture takes the whole width of the page.
inline bool is_long(const Slice& slice) {
  return slice.extent[0].width() > 2.5 * slice.extent[1].width();
}

/// The ends and the middle of a range, with as many digits as tell them apart.
std::array<std::string, 3> range_labels(const ValueRange& range);

}  // namespace advecta::internal
