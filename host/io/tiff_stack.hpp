// What the description in a TIFF file says of its pages.
#pragma once

#include "io/image.hpp"

namespace advecta::internal {

/// The pages as ImageJ, OME-TIFF or tifffile order them.
struct TiffStack {
  struct Axis {
    Index count = 1;
    Index stride = 1;  ///< in pages
  };
  Axis channels;
  Axis slices;
  Axis frames;
  Index pages = 0;  ///< zero if the description says nothing
  std::optional<Vector<double>> voxel;
  bool palette_is_for_display = false;  ///< as a lookup table of ImageJ is
  /// A pixel stands for offset + slope · its value.
  double offset = 0;
  double slope = 1;

  /// `pixel` has the sides that the resolution gives, and `samples` are those of a pixel.
  static TiffStack described_by(const std::string& description, const std::array<double, 2>& pixel,
                                int samples, const ImageRequest& request);
};

/// The pages of one volume, which lie `stride` apart.
struct ChosenPages {
  Index first = 0;
  TiffStack::Axis slices;
};

/// Throws `InputError` with the key that is needed, if the file holds several volumes.
ChosenPages choose_pages(const TiffStack& stack, const ImageRequest& request,
                         bool pixels_have_channels);

}  // namespace advecta::internal
