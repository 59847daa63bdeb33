// Reading values on a regular grid from other programs' files.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include <functional>
#include "core/field.hpp"

namespace advecta::internal {

/// Where the values of an image lie: the first at `first`, the others `spacing` apart.
struct Placement {
  Vector<double> first{};
  Vector<double> spacing{1, 1, 1};
};

/// It is read a plane at a time, so that a rank holds only what its slab needs. The readers go
/// through the file once when they open it, so that damage shows at once.
struct Image {
  Vector<int> cells{};
  int components = 1;
  /// The values at one z. Only one thread may call it at a time.
  std::function<Field(int z)> read_plane;
  std::optional<Placement> placement;  ///< scans have none
};

// The readers throw `InputError` with the reason; the caller adds the file's name.

/// A .vti, .pvti or legacy .vtk file, with point or cell data. `array` may be empty if only one
/// array has a number of components between the two given.
Image read_vtk_image(const std::filesystem::path& file, const std::string& array,
                     int least_components, int most_components);

/// A TIFF file with a page for each z, or a folder of them in the order of their names. x runs
/// along a row and y down the rows.
Image read_tiff_stack(const std::filesystem::path& path);

enum class VoxelType { uint8, int8, uint16, int16, uint32, int32, float32, float64 };
inline constexpr std::array voxel_type_names{"uint8",  "int8",  "uint16",  "int16",
                                             "uint32", "int32", "float32", "float64"};

struct RawLayout {
  Vector<int> cells{1, 1, 1};
  VoxelType type = VoxelType::uint8;
  bool big_endian = false;
  /// The bytes before the voxels. If it is given, bytes may follow them too.
  std::optional<Index> offset;
};

/// x runs fastest.
Image read_raw_voxels(const std::filesystem::path& file, const RawLayout& layout);

/// Throws if an image of this size is past the limits.
void check_image_size(const Vector<Index>& cells);

}  // namespace advecta::internal
