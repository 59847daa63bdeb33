// From the slices of a DICOM series to one image.
#include <fmt/format.h>

#include <cmath>
#include <fstream>

#include "io/dicom_file.hpp"
#include "io/in_file.hpp"
#include "io/voxel_axes.hpp"

namespace advecta::internal {
namespace {

/// They often have no ending, so their content decides.
std::vector<std::filesystem::path> dicom_files_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.is_regular_file() && !entry.path().filename().string().starts_with('.') &&
        is_dicom(entry.path()))
      files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

/// Along a row, down the rows, and across the slices.
std::array<Vector<double>, 3> directions_of(const DicomFile& slice) {
  std::vector<double> given = slice.numbers(DicomTag::orientation, 6);
  if (given.empty()) given = {1, 0, 0, 0, 1, 0};
  const Vector<double> along{given[0], given[1], given[2]};
  const Vector<double> down{given[3], given[4], given[5]};
  return {along, down, cross(along, down)};
}

std::optional<Vector<double>> corner_of(const DicomFile& slice) {
  const std::vector<double> at = slice.numbers(DicomTag::position, 3);
  return at.empty() ? std::nullopt : std::optional(Vector<double>{at[0], at[1], at[2]});
}

/// Sorts the slices, and returns the step from one to the next.
double stack_up(std::vector<DicomFile>& slices) {
  const Vector<double> normal = directions_of(slices.front())[2];
  const bool has_places = std::ranges::all_of(
      slices, [](const DicomFile& slice) { return corner_of(slice).has_value(); });
  const auto height = [&](const DicomFile& slice) {
    return has_places ? dot(*corner_of(slice), normal) : slice.number(DicomTag::instance, 0);
  };
  std::ranges::stable_sort(slices, {}, height);
  const DicomFile& first = slices.front();
  if (!has_places || slices.size() == 1)
    return first.number(DicomTag::slice_spacing, first.number(DicomTag::slice_thickness, 0));
  const double step = height(slices[1]) - height(first);
  for (std::size_t n = 1; n < slices.size(); ++n) {
    const Vector<double> way = minus(*corner_of(slices[n]), *corner_of(slices[n - 1]));
    if (!(length_of(moved(way, normal, -step)) < 0.1 * step))
      throw InputError(
          fmt::format("its slices are not evenly stacked near {}: one is missing or repeated, or "
                      "the gantry was tilted",
                      slices[n].path().filename().string()));
  }
  return (height(slices.back()) - height(first)) / static_cast<double>(slices.size() - 1);
}

VoxelAxes axes_of(const DicomFile& first, double step) {
  const std::vector<double> pixel = first.numbers(DicomTag::pixel_spacing, 2);
  if (pixel.empty()) return {};
  const Vector<double> corner = corner_of(first).value_or(Vector<double>{});
  VoxelAxes axes{
      3, {pixel[1], pixel[0], step != 0 ? step : pixel[1]}, {corner.begin(), corner.end()}};
  for (const Vector<double>& direction : directions_of(first))
    axes.directions.insert(axes.directions.end(), direction.begin(), direction.end());
  return axes;
}

}  // namespace

bool is_dicom(const std::filesystem::path& path) {
  if (std::filesystem::is_directory(path)) return !dicom_files_in(path).empty();
  std::string mark(4, '\0');
  std::ifstream(path, std::ios::binary).seekg(128).read(mark.data(), 4);
  return mark == "DICM";
}

Image read_dicom(const std::filesystem::path& path, const ImageRequest& request) {
  if (request.is_vector) throw InputError("it is a DICOM image, and holds no vectors");
  std::vector<DicomFile> slices;
  for (const auto& file :
       std::filesystem::is_directory(path) ? dicom_files_in(path) : std::vector{path}) {
    DicomFile slice = in_file(file, [&] { return DicomFile(file); });
    if (slice.has_pixels()) slices.push_back(std::move(slice));
  }
  if (slices.empty()) throw InputError("it holds no DICOM image; name the folder with the slices");
  const auto open = [](const DicomFile& slice) {
    return in_file(slice.path(), [&] { return slice.image(); });
  };
  Image image = open(slices.front());
  for (const DicomFile& slice : slices) {
    if (slice.text(DicomTag::series) != slices.front().text(DicomTag::series) ||
        open(slice).cells != image.cells || (slices.size() > 1 && image.cells[2] > 1))
      throw InputError(fmt::format("it holds two series, such as {} and {}; move one out",
                                   slices.front().path().filename().string(),
                                   slice.path().filename().string()));
  }
  const double step = stack_up(slices);
  if (slices.size() > 1) {
    image.cells = checked_image_size({image.cells[0], image.cells[1], std::ssize(slices)});
    image.read_plane = [slices, open](int z) { return open(slices[z]).read_plane(0); };
  }
  image.format = "DICOM with lengths in mm";
  return placed(std::move(image), axes_of(slices.front(), step), request);
}

}  // namespace advecta::internal
