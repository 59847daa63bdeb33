// Which reader a file needs.
#pragma once

#include "io/image.hpp"

namespace advecta::internal {

enum class FileContent {
  surface,
  vtk_image,
  picture,  ///< or a folder of them
  volume,   ///< an array with a header
  dataset,
  series,
  unknown,
};

/// In lower case, with its dot.
std::string file_ending(const std::filesystem::path& file);

FileContent file_content_of(const std::filesystem::path& file);

/// Says what the file is and what to convert it to, if its content is unknown.
std::string why_unreadable(const std::filesystem::path& file);

/// A VTK image, a picture or a volume.
Image read_image(const std::filesystem::path& file, const ImageRequest& request);

}  // namespace advecta::internal
