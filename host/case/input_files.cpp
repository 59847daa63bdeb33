#include "case/input_files.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>

#include "advecta/error.hpp"
#include "expression/interpolation.hpp"

namespace advecta::internal {

namespace {

std::vector<Entry> velocities_in(const Entry& root) {
  std::vector<Entry> all{root["flow"]["initial"]["velocity"]};
  for (const Entry& scalar : root["scalars"].children()) all.push_back(scalar["velocity"]);
  return all;
}

const ListedFile& chosen_frame(const std::vector<ListedFile>& frames, const Entry& frame) {
  const Index last = std::ssize(frames) - 1;
  return frames[frame.is_word("last") ? last : frame.integer(0, last).value_or(0)];
}

VectorProfile as_vector(const std::vector<Profile>& components, int dimensions) {
  VectorProfile profile;
  std::copy_n(components.begin(), std::min<Index>(dimensions, std::ssize(components)),
              profile.begin());
  return profile;
}

}  // namespace

Vector<double> relative_sides(const Image& image) {
  const std::span sides = std::span(image.proportions).first(image.cells[2] == 1 ? 2 : 3);
  Vector<double> relative{1, 1, 1};
  for (std::size_t a = 0; a < sides.size(); ++a) {
    // A resolution is stored as a fraction, and so is rounded.
    if (const double ratio = sides[a] / std::ranges::min(sides); ratio > 1.001) relative[a] = ratio;
  }
  return relative;
}

void check_proportions(const Entry& entry, const Image& image, const Grid& grid) {
  const Vector<int>& voxels = image.cells;
  const Vector<double> sides = relative_sides(image);
  for (int a = 1; a < 3; ++a) {
    const double expected = voxels[a] * sides[a] * grid.cells[0] / (voxels[0] * sides[0]);
    if (grid.dimensions == 0 || voxels[a] == 1 || std::abs(grid.cells[a] - expected) < 1) continue;
    const bool are_cubes = sides == Vector<double>{1, 1, 1};
    return entry.fail(fmt::format(
        "it has {} voxels{}, and filling the domain of {} cells would distort it; leave out "
        "domain.cells{}",
        fmt::join(voxels, " x "),
        are_cubes ? "" : fmt::format(" with sides of {:.4g}", fmt::join(sides, " : ")),
        fmt::join(grid.cells, " x "),
        entry.key() == "geometry" ? ", or place the scan with 'spacing' and 'origin'" : ""));
  }
}

FileGrid grid_of(const Dataset& dataset) {
  const Dataset::Facts& facts = dataset.facts();
  FileGrid grid{.dimensions = facts.dimensions, .spacing = facts.spacing, .ends_in_fluid = true};
  for (int a = 0; a < grid.dimensions; ++a) {
    grid.origin[a] = facts.box[a].least;
    grid.size[a] = facts.box[a].width();
  }
  return grid;
}

FileGrid grid_of(const Image& image) {
  const Placement placement = image.placement.value_or(
      Placement{scaled(relative_sides(image), 0.5), relative_sides(image)});
  FileGrid grid;
  grid.dimensions = image.cells[2] == 1 ? 2 : 3;
  grid.in_voxels = !image.placement;
  grid.spacing = std::ranges::min(std::span(placement.spacing).first(grid.dimensions));
  for (int a = 0; a < grid.dimensions; ++a) {
    grid.origin[a] = placement.first[a] - placement.spacing[a] / 2;
    grid.size[a] = image.cells[a] * placement.spacing[a];
  }
  return grid;
}

void check_coverage(const Entry& entry, const Vector<int>& cells, const Placement& placement,
                    const Grid& grid) {
  if (grid.dimensions == 2 && cells[2] > 1) entry.fail("the file is 3-D and the domain 2-D");
  for (int a = 0; a < grid.dimensions; ++a) {
    const double low = placement.first[a];
    const double high = low + (cells[a] - 1) * placement.spacing[a];
    const double slack =
        1.001 * std::max(placement.spacing[a], (placement.spacing[a] + grid.spacing) / 2);
    if (cells[a] == 1 ||
        (grid.centre(a, 0) >= low - slack && grid.centre(a, grid.cells[a] - 1) <= high + slack))
      continue;
    entry.fail(
        fmt::format("the file does not cover the domain: along {} its values run from {:g} to "
                    "{:g}, and the domain from {:g} to {:g}",
                    "xyz"[a], low, high, grid.origin[a], grid.origin[a] + grid.length(a)));
    return;
  }
}

void InputFiles::open(const Entry& entry,
                      const std::function<void(const std::filesystem::path&)>& read) {
  const std::optional<std::string> name = entry.text();
  if (!name) return;
  const std::filesystem::path path = paths_.front().parent_path() / *name;
  const bool is_held = arrays_.contains(*name);
  const auto refuse = [&](const char* reason) {
    any_failed_ = true;
    entry.fail(fmt::format("cannot use {}: {}", is_held ? "the array" : path.string(), reason));
  };
  try {
    if (is_held) return read(path);
    if (std::filesystem::is_other(path)) throw InputError("it is a device or a pipe, not a file");
    if (!std::ifstream(path)) throw InputError(std::strerror(errno));
    read(path);
    paths_.push_back(path);
  } catch (const std::bad_alloc&) {
    refuse("it is damaged, or too large for the memory");
  } catch (const std::exception& error) {
    refuse(error.what());
  }
}

ImageRequest InputFiles::request_of(const Entry& entry, bool is_vector) const {
  const bool is_series = file_ending(entry["file"].text().value_or("")) == ".pvd";
  return {.is_vector = is_vector,
          .array = entry["array"].text().value_or(""),
          .channel = entry["channel"].integer(0),
          .frame = is_series ? std::nullopt : entry["frame"].integer(0),
          .is_literal = is_literal_,
          .follows_release_2 = follows_release_2_,
          .content = holds(entry) ? arrays_.at(entry["file"].text().value_or("")).npy : nullptr};
}

FileReport& InputFiles::report(const Entry& entry, const std::string& format) {
  return reports_.emplace_back(
      FileReport{entry.citation(), entry["file"].text().value_or(""), format});
}

FileReport& InputFiles::report(const Entry& entry, const Image& image, const ImageSurvey& survey) {
  for (const std::string& warning : image.warnings) warn(entry, warning);
  FileReport& result = report(entry, image.format);
  result.voxels = image.cells;
  result.voxel = image.placement ? image.placement->spacing : relative_sides(image);
  result.values = survey.values;
  result.distinct = survey.distinct;
  return result;
}

FileReport& InputFiles::report(const Entry& entry, const Dataset& dataset) {
  FileReport& result = report(entry, dataset.facts().format);
  result.cells = dataset.facts().cells;
  result.box = dataset.facts().box;
  result.values = dataset.facts().values;
  return result;
}

InputFiles::FieldFile InputFiles::FieldFile::read(const std::filesystem::path& file,
                                                  const ImageRequest& request) {
  if (file_content_of(file) == FileContent::dataset)
    return {.dataset = read_dataset(file, request, request.follows_release_2), .request = request};
  return {.image = read_image(file, request), .request = request};
}

/// An image without a placement fills the domain.
Image InputFiles::FieldFile::on(const Grid& grid) const {
  Image placed = dataset ? dataset->sampled_on(grid) : image.value();
  if (placed.placement) return placed;
  Placement& placement = placed.placement.emplace();
  for (int a = 0; a < 3; ++a) {
    placement.spacing[a] = grid.length(a) / placed.cells[a];
    placement.first[a] = a < grid.dimensions ? grid.origin[a] + placement.spacing[a] / 2 : 0;
  }
  return placed;
}

const InputFiles::FieldFile& InputFiles::field_file(const Entry& entry, bool is_vector) {
  if (fields_.contains(entry.citation())) return fields_.at(entry.citation());
  FieldFile& result = fields_[entry.citation()];
  entry.expect_map({"file", "array", "channel", "frame"});
  open(entry.required("file"), [&](const std::filesystem::path& path) {
    std::vector<ListedFile> frames;
    const bool is_series = file_content_of(path) == FileContent::series;
    if (is_series && (is_vector || entry["frame"])) frames = read_frame_list(path);
    if (is_series && entry["frame"]) frames = {chosen_frame(frames, entry["frame"])};
    FieldFile file =
        FieldFile::read(frames.empty() ? path : frames.front().file, request_of(entry, is_vector));
    FileReport& told = file.image ? report(entry, *file.image, survey_image(*file.image, {}))
                                  : report(entry, *file.dataset);
    if (frames.size() == 1)
      told.format = fmt::format("the frame at t={:g}, a {}", frames.front().time, told.format);
    if (frames.size() > 1)
      told.format = fmt::format("{} frames from t={:g} to {:g}; the first is a {}", frames.size(),
                                frames.front().time, frames.back().time, told.format);
    for (const ListedFile& frame : frames) paths_.push_back(frame.file);
    file.frames = std::move(frames);
    result = std::move(file);
  });
  return result;
}

std::optional<FileGrid> InputFiles::first_field_grid(const Entry& root) {
  std::vector<std::pair<Entry, bool>> candidates{{root["flow"]["initial"]["velocity"], true}};
  for (const Entry& scalar : root["scalars"].children()) {
    candidates.emplace_back(scalar["velocity"], true);
    candidates.emplace_back(scalar["initial"], false);
  }
  for (const Entry& scalar : root["scalars"].children())
    candidates.emplace_back(scalar["diffusivity"], false);
  for (const auto& [entry, is_vector] : candidates) {
    if (!entry["file"]) continue;
    const FieldFile& file = field_file(entry, is_vector);
    if (file.image) return grid_of(*file.image);
    if (file.dataset) return grid_of(*file.dataset);
  }
  return std::nullopt;
}

InputFiles::Meshes InputFiles::meshes_of_velocities(const Entry& root) {
  Meshes meshes;
  for (const Entry& entry : velocities_in(root)) {
    if (entry["file"] && field_file(entry, true).dataset)
      meshes.emplace_back(entry.citation(), field_file(entry, true).dataset);
  }
  return meshes;
}

std::vector<Profile> InputFiles::profiles(const Entry& entry, const Grid& grid, bool is_vector) {
  const FieldFile& file = field_file(entry, is_vector);
  if ((!file.image && !file.dataset) || grid.dimensions == 0) return {};
  // An array has no place of its own, so another size is more likely a slip than a wish.
  if (holds(entry) && file.image && file.image->cells != grid.cells) {
    const Vector<int>& cells = file.image->cells;
    entry.fail(fmt::format("the array has the shape ({}{}), and the domain needs ({}{})",
                           fmt::join(std::span(cells).first(cells[2] > 1 ? 3 : 2), ", "),
                           is_vector ? fmt::format(", {}", file.image->components) : "",
                           fmt::join(std::span(grid.cells).first(grid.dimensions), ", "),
                           is_vector ? fmt::format(", {}", grid.dimensions) : ""));
    return {};
  }
  if (file.image && !file.image->placement) check_proportions(entry, *file.image, grid);
  const Image image = file.on(grid);
  check_coverage(entry, image.cells, image.placement.value(), grid);
  if (is_vector && image.components < grid.dimensions)
    entry.fail("the array has 2 components, and the domain is 3-D");
  return interpolated(image, entry.citation());
}

Profile InputFiles::scalar_field(const Entry& entry, const Grid& grid) {
  const std::vector<Profile> all = profiles(entry, grid, false);
  return all.empty() ? Profile() : all.front();
}

VectorProfile InputFiles::vector_field(const Entry& entry, const Grid& grid) {
  if (field_file(entry, true).frames.size() > 1)
    entry.fail(
        "it is a series in time, which only a scalar's velocity may be; add 'frame: last', or name "
        "one of its frames");
  return as_vector(profiles(entry, grid, true), grid.dimensions);
}

Velocity InputFiles::velocity(const Entry& entry, const Grid& grid) {
  const FieldFile& first = field_file(entry, true);
  const VectorProfile steady = as_vector(profiles(entry, grid, true), grid.dimensions);
  if (first.frames.size() < 2) return {steady, Velocity::Source::file};
  std::vector<double> times;
  for (const ListedFile& frame : first.frames) times.push_back(frame.time);
  const auto load = [frames = first.frames, request = first.request, grid,
                     citation = entry.citation(), cells = first.on(grid).cells](std::size_t n) {
    try {
      const Image image = FieldFile::read(frames[n].file, request).on(grid);
      if (image.cells != cells) throw InputError("it differs in size from the first frame");
      return as_vector(interpolated(image, citation), grid.dimensions);
    } catch (const std::exception& error) {
      throw InputError(
          fmt::format("{}: cannot use {}: {}", citation, frames[n].file.string(), error.what()));
    }
  };
  return {std::make_shared<FrameSeries>(std::move(times), load), entry.citation()};
}

}  // namespace advecta::internal
