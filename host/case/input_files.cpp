#include "case/input_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>

#include "core/error.hpp"

namespace advecta {
namespace {

/// Beyond the outer values it is constant.
double interpolate(const Image& image, int component, const Vector<double>& position) {
  const Field& values = image.values;
  Cell low{};
  Vector<double> share{};
  for (int a = 0; a < 3; ++a) {
    const double exact =
        std::clamp((position[a] - image.placement->first[a]) / image.placement->spacing[a], 0.0,
                   values.cells()[a] - 1.0);
    // On the file's own grid, the values come through unchanged.
    const double place = std::abs(exact - std::round(exact)) < 1e-6 ? std::round(exact) : exact;
    low[a] = static_cast<int>(place);
    share[a] = place - low[a];
  }
  double sum = 0;
  for (int corner = 0; corner < 8; ++corner) {
    Cell cell = low;
    double weight = 1;
    for (int a = 0; a < 3; ++a) {
      const int side = (corner >> a) % 2;
      cell[a] += side;
      weight *= side == 1 ? share[a] : 1 - share[a];
    }
    if (weight > 0)
      sum += weight * values[dense_index(values.cells(), cell) * values.components() + component];
  }
  return sum;
}

Profile component_of(const std::shared_ptr<const Image>& image, int component, const Entry& entry) {
  return {[=](const Vector<double>& position, double) {
            return interpolate(*image, component, position);
          },
          false, entry.origin()};
}

}  // namespace

FileGrid grid_of(const Image& image) {
  const Placement placement = image.placement.value_or(Placement{{0.5, 0.5, 0.5}});
  FileGrid grid;
  grid.dimensions = image.values.cells()[2] == 1 ? 2 : 3;
  grid.in_voxels = !image.placement;
  grid.spacing = std::ranges::min(std::span(placement.spacing).first(grid.dimensions));
  for (int a = 0; a < grid.dimensions; ++a) {
    grid.origin[a] = placement.first[a] - placement.spacing[a] / 2;
    grid.size[a] = image.values.cells()[a] * placement.spacing[a];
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
  try {
    if (!std::ifstream(path)) throw InputError(std::strerror(errno));
    read(path);
    paths_.push_back(path);
  } catch (const std::runtime_error& error) {
    any_failed_ = true;
    entry.fail(fmt::format("cannot use {}: {}", path.string(), error.what()));
  }
}

std::shared_ptr<const Image> InputFiles::image(const Entry& entry, bool vector) {
  if (!images_.contains(entry.origin())) {
    std::shared_ptr<const Image>& loaded = images_[entry.origin()];
    entry.expect_map({"file", "array"});
    open(entry.required("file"), [&](const std::filesystem::path& path) {
      loaded = std::make_shared<Image>(
          read_vtk_image(path, entry["array"].text().value_or(""), vector ? 2 : 1, vector ? 3 : 1));
    });
  }
  return images_[entry.origin()];
}

std::optional<FileGrid> InputFiles::first_field_grid(const Entry& root) {
  std::vector<std::pair<Entry, bool>> candidates{{root["flow"]["initial"]["velocity"], true}};
  for (const Entry& scalar : root["scalars"].children()) {
    candidates.emplace_back(scalar["velocity"], true);
    candidates.emplace_back(scalar["initial"], false);
  }
  for (const auto& [entry, vector] : candidates) {
    if (!entry["file"]) continue;
    if (const auto loaded = image(entry, vector)) return grid_of(*loaded);
  }
  return std::nullopt;
}

Profile InputFiles::scalar_field(const Entry& entry, const Grid& grid) {
  const auto loaded = image(entry, false);
  if (!loaded) return Profile();
  check_coverage(entry, loaded->values.cells(), *loaded->placement, grid);
  return component_of(loaded, 0, entry);
}

VectorProfile InputFiles::vector_field(const Entry& entry, const Grid& grid) {
  VectorProfile profile;
  const auto loaded = image(entry, true);
  if (!loaded) return profile;
  check_coverage(entry, loaded->values.cells(), *loaded->placement, grid);
  if (loaded->values.components() < grid.dimensions)
    entry.fail("the array has 2 components, and the domain is 3-D");
  for (int a = 0; a < std::min(grid.dimensions, loaded->values.components()); ++a)
    profile[a] = component_of(loaded, a, entry);
  return profile;
}

}  // namespace advecta
