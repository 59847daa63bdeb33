// NIfTI-1 and NIfTI-2. VTK's reader loads all planes at once, and leaves their place to the caller.
#include <fmt/format.h>
#include <zlib.h>

#include <cmath>
#include <map>

#include "io/formats.hpp"
#include "io/rearrange.hpp"
#include "io/voxel_axes.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

/// Where a list of numbers lies in each version of the header.
struct NiftiField {
  std::array<int, 2> offset;
  std::array<VoxelType, 2> type{VoxelType::float32, VoxelType::float64};
};

namespace nifti {
using enum VoxelType;
constexpr NiftiField dim{{40, 16}, {int16, int64}};
constexpr NiftiField datatype{{70, 12}, {int16, int16}};
constexpr NiftiField pixdim{{76, 104}};
constexpr NiftiField vox_offset{{108, 168}, {float32, int64}};
constexpr NiftiField slope_and_intercept{{112, 176}};
constexpr NiftiField units{{123, 500}, {uint8, int32}};
constexpr NiftiField qform_and_sform_codes{{252, 344}, {int16, int32}};
constexpr NiftiField quaternion_and_offset{{256, 352}};
constexpr NiftiField affine_rows{{280, 400}};
}  // namespace nifti

class NiftiHeader {
 public:
  explicit NiftiHeader(const std::filesystem::path& file) {
    const std::unique_ptr<gzFile_s, int (*)(gzFile)> stream(gzopen(file.c_str(), "rb"), gzclose);
    const int length = gzread(stream.get(), bytes_.data(), static_cast<unsigned>(bytes_.size()));
    is_compressed = stream && gzdirect(stream.get()) == 0;
    const auto own_length = [&] { return read_as<std::int32_t>(bytes_.data(), big_endian); };
    big_endian = own_length() != 348 && own_length() != 540;
    version_ = own_length() == 540 ? 1 : 0;
    const std::string_view magic(&bytes_[version_ == 0 ? 344 : 4], 2);
    if (length < own_length() || (magic != "n+" && magic != "ni"))
      throw InputError(
          "it is no NIfTI file, or is cut short; save an Analyze image as NIfTI or NRRD");
    has_voxels = magic == "n+";
  }

  double operator()(const NiftiField& field, int n = 0) const {
    const VoxelType type = field.type.at(version_);
    return voxel_value(&bytes_.at(field.offset.at(version_) + n * size_of(type)), type, big_endian);
  }

  bool big_endian = false;
  bool is_compressed = false;
  bool has_voxels = false;

 private:
  std::array<char, 540> bytes_{};
  int version_ = 0;
};

VoxelType type_of(const NiftiHeader& header) {
  using enum VoxelType;
  static const std::map<double, VoxelType> types{
      {2, uint8},  {4, int16},    {8, int32},    {16, float32}, {64, float64},
      {256, int8}, {512, uint16}, {768, uint32}, {1024, int64}, {1280, uint64}};
  const auto found = types.find(header(nifti::datatype));
  if (found == types.end())
    throw InputError(fmt::format("its 'datatype' {} is no plain number; save it as grey values",
                                 header(nifti::datatype)));
  return found->second;
}

/// The affine matrix counts if there is one, then the quaternion, and else only the spacing.
VoxelAxes axes_of(const NiftiHeader& header) {
  VoxelAxes axes;
  const bool has_matrix = header(nifti::qform_and_sform_codes, 1) > 0;
  const bool has_quaternion = header(nifti::qform_and_sform_codes, 0) > 0;
  const auto quaternion = [&](int n) { return header(nifti::quaternion_and_offset, n); };
  const Vector<double> turn{quaternion(0), quaternion(1), quaternion(2)};
  for (int a = 0; a < 3; ++a) {
    const double side = std::abs(header(nifti::pixdim, a + 1));
    Vector<double> step{};
    step[a] = side > 0 ? side : std::abs(header(nifti::pixdim, 1));
    if (has_matrix) {
      for (int row = 0; row < 3; ++row) step[row] = header(nifti::affine_rows, 4 * row + a);
    } else if (has_quaternion) {
      // Rounding in the other three leaves a real part that should be zero.
      const double real = 1 - dot(turn, turn) > 1e-7 ? std::sqrt(1 - dot(turn, turn)) : 0;
      step = moved(step, cross(turn, moved(cross(turn, step), step, real)), 2);
      if (a == 2 && header(nifti::pixdim) < 0) step = scaled(step, -1.0);
    }
    axes.spacing.push_back(length_of(step));
    axes.directions.insert(axes.directions.end(), step.begin(), step.end());
    axes.origin.push_back(has_matrix       ? header(nifti::affine_rows, 4 * a + 3)
                          : has_quaternion ? quaternion(3 + a)
                                           : 0);
    if (!std::isfinite(axes.origin.back())) throw InputError("its coordinates are not finite");
  }
  return axes;
}

}  // namespace

Image read_nifti(const std::filesystem::path& file, const ImageRequest& request) {
  const bool is_half = file_ending(file) == ".img";
  const NiftiHeader header(is_half ? std::filesystem::path(file).replace_extension(".hdr") : file);
  const auto size = [&](int n) {
    return n <= header(nifti::dim) ? as_count(header(nifti::dim, n)) : 1;
  };
  if (size(4) != 1 || size(6) != 1 || size(7) != 1)
    throw InputError("its 'dim' gives it several times; save one frame of it");
  const Index components = size(5);
  if (request.is_vector ? components != 2 && components != 3 : components != 1)
    throw InputError(fmt::format("its voxels have {} components, and must have {}", components,
                                 request.is_vector ? "2 or 3" : "one"));
  const std::filesystem::path voxels =
      header.has_voxels ? file : std::filesystem::path(file).replace_extension(".img");
  if (!std::filesystem::is_regular_file(voxels))
    throw InputError("its voxels should be in " + in_quotes(voxels.filename().string()) +
                     ", which is not there");
  RawLayout layout{{size(1), size(2), size(3) * components},
                   1,
                   type_of(header),
                   header.big_endian,
                   0,
                   header.is_compressed};
  (header.is_compressed ? layout.packed_header : layout.offset) =
      as_count(header(nifti::vox_offset));
  Image image = read_raw_voxels(voxels, layout);
  if (components > 1)
    image = with_components_joined(std::move(image), static_cast<int>(components));
  if (const double slope = header(nifti::slope_and_intercept); std::isnormal(slope))
    image = rescaled(std::move(image), slope, header(nifti::slope_and_intercept, 1));
  constexpr std::array units{"", " with lengths in m", " with lengths in mm",
                             " with lengths in µm"};
  image.format = fmt::format("NIfTI{}", units.at(static_cast<unsigned>(header(nifti::units)) % 4));
  return placed(std::move(image), axes_of(header), request);
}

}  // namespace advecta::internal
