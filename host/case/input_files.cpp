#include "case/input_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>

#include "advecta/error.hpp"
#include "expression/interpolation.hpp"

namespace advecta::internal {

FileGrid grid_of(const Image& image) {
  const Placement placement = image.placement.value_or(Placement{{0.5, 0.5, 0.5}});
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
    const double slack = 1.001 * placement.spacing[a];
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
  const auto refuse = [&](const char* reason) {
    any_failed_ = true;
    entry.fail(fmt::format("cannot use {}: {}", path.string(), reason));
  };
  try {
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

std::shared_ptr<const Image> InputFiles::image(const Entry& entry, bool vector) {
  if (!images_.contains(entry.citation())) {
    std::shared_ptr<const Image>& loaded = images_[entry.citation()];
    entry.expect_map({"file", "array"});
    open(entry.required("file"), [&](const std::filesystem::path& path) {
      loaded = std::make_shared<Image>(
          read_vtk_image(path, entry["array"].text().value_or(""), vector ? 2 : 1, vector ? 3 : 1));
    });
  }
  return images_[entry.citation()];
}

std::optional<FileGrid> InputFiles::first_field_grid(const Entry& root) {
  std::vector<std::pair<Entry, bool>> candidates{{root["flow"]["initial"]["velocity"], true}};
  for (const Entry& scalar : root["scalars"].children()) {
    candidates.emplace_back(scalar["velocity"], true);
    candidates.emplace_back(scalar["initial"], false);
  }
  for (const Entry& scalar : root["scalars"].children())
    candidates.emplace_back(scalar["diffusivity"], false);
  for (const auto& [entry, vector] : candidates) {
    if (!entry["file"]) continue;
    if (const auto loaded = image(entry, vector)) return grid_of(*loaded);
  }
  return std::nullopt;
}

Profile InputFiles::scalar_field(const Entry& entry, const Grid& grid) {
  const auto loaded = image(entry, false);
  if (!loaded) return Profile();
  check_coverage(entry, loaded->cells, *loaded->placement, grid);
  return interpolated(*loaded, entry.citation()).front();
}

VectorProfile InputFiles::vector_field(const Entry& entry, const Grid& grid) {
  VectorProfile profile;
  const auto loaded = image(entry, true);
  if (!loaded) return profile;
  check_coverage(entry, loaded->cells, *loaded->placement, grid);
  if (loaded->components < grid.dimensions)
    entry.fail("the array has 2 components, and the domain is 3-D");
  std::ranges::copy_n(interpolated(*loaded, entry.citation()).begin(),
                      std::min(grid.dimensions, loaded->components), profile.begin());
  return profile;
}

}  // namespace advecta::internal
