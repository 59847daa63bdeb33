// Reading values on a regular grid from other programs' files.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/field.hpp"
#include "io/voxel_type.hpp"

namespace advecta::internal {

/// Where the values of an image lie: the first at `first`, the others `spacing` apart.
struct Placement {
  Vector<double> first{};
  Vector<double> spacing{1, 1, 1};
};

/// It is read a plane at a time, so that a rank holds only what its slab needs.
struct Image {
  Vector<int> cells{};
  int components = 1;
  /// The values at one z. Only one thread may call it at a time.
  std::function<Field(int z)> read_plane;
  std::optional<Placement> placement;   ///< pictures and plain arrays have none
  Vector<double> proportions{1, 1, 1};  ///< of the sides of a voxel, if it has no placement
  std::string format;                   ///< in words, with what the reader has made of it
  std::vector<std::string> warnings;
};

/// What a case says about the file.
struct ImageRequest {
  bool is_vector = false;  ///< with two or three components
  std::string array;       ///< it may be empty if only one fits
  std::optional<Index> channel;
  std::optional<Index> frame;
  bool is_slice = false;  ///< one file among those of a folder
  /// For a run that began before these were heeded: no palette, and no calibration.
  bool is_literal = false;
  bool follows_release_2 = false;              ///< as in `Case`
  std::shared_ptr<const std::string> content;  ///< of a .npy file that exists only in memory
};

// The readers throw `InputError` with the reason; the caller adds the file's name. Damage may show
// only when its plane is read.

/// A .vti, .pvti or legacy .vtk file of structured points, with point or cell data.
Image read_vtk_image(const std::filesystem::path& file, const ImageRequest& request);

/// Those on the points of such a file, each with the number of its components.
std::vector<std::pair<std::string, int>> list_vtk_arrays(const std::filesystem::path& file);

// In a picture, x runs along a row and y down the rows.
Image read_tiff(const std::filesystem::path& file, const ImageRequest& request);
Image read_png(const std::filesystem::path& file, const ImageRequest& request);
Image read_bmp(const std::filesystem::path& file, const ImageRequest& request);
/// A folder of such pictures, in the order of their numbers.
Image read_slices(const std::filesystem::path& folder, const ImageRequest& request);

/// Indexed [x, y, z], with the component of a vector last.
Image read_npy(const std::filesystem::path& file, const ImageRequest& request);
/// .mhd or .mha
Image read_meta_image(const std::filesystem::path& file, const ImageRequest& request);
/// .nrrd or .nhdr
Image read_nrrd(const std::filesystem::path& file, const ImageRequest& request);

/// .nii or .nii.gz, or a .hdr with its .img
Image read_nifti(const std::filesystem::path& file, const ImageRequest& request);
/// A file, or a folder with one series.
Image read_dicom(const std::filesystem::path& path, const ImageRequest& request);
bool is_dicom(const std::filesystem::path& path);

/// Where the voxels of a MetaImage or NRRD header lie, which may be in the file itself.
std::filesystem::path voxel_file_of(const std::filesystem::path& header);

struct RawLayout {
  Vector<Index> cells{1, 1, 1};
  int components = 1;
  VoxelType type = VoxelType::uint8;
  bool big_endian = false;
  Index offset = 0;
  bool is_compressed = false;  ///< by zlib or gzip, from the offset on
  Index packed_header = 0;     ///< the bytes that come out of that before the voxels

  /// Throws if it is past the limits.
  Index bytes() const;
};

/// The component runs fastest, and then x.
Image read_raw_voxels(const std::filesystem::path& file, const RawLayout& layout);

/// Throws if an image of this size is past the limits.
Vector<int> checked_image_size(const Vector<Index>& cells);

/// The value of a pixel in colour: the channel that is asked for, or else its brightness.
double value_of_colour(const Vector<double>& colour, const ImageRequest& request);

}  // namespace advecta::internal
