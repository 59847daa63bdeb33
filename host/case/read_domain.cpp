// The section `domain`.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/sections.hpp"

namespace advecta::internal {
namespace {

/// Far beyond any memory, and low enough that no count of bytes overflows.
constexpr double most_cells = 1e14;

/// Cuts a file's box into cells.
void fill_box(Grid& grid, const FileGrid& box) {
  grid.dimensions = box.dimensions;
  for (int a = 0; a < box.dimensions; ++a) {
    const double spare = box.ends_in_fluid ? 0.51 : 0.01;
    const double count =
        box.in_voxels ? std::round(box.size[a]) : std::ceil(box.size[a] / grid.spacing - spare);
    grid.cells[a] = static_cast<int>(std::clamp<double>(count, 1, most_cells_on_an_axis));
  }
}

}  // namespace

Grid read_domain(const Entry& entry, const std::optional<FileGrid>& suggested,
                 bool& given_lengths) {
  entry.expect_map({"cells", "spacing", "origin"});
  const std::optional<double> spacing = entry["spacing"].number(Sign::positive);
  given_lengths = static_cast<bool>(entry["spacing"]);
  Grid grid{0};
  grid.spacing = spacing.value_or(1);

  if (entry["cells"] || !suggested) {
    if (const auto cells = entry.required("cells").cells()) {
      grid.dimensions = static_cast<int>(entry["cells"].children().size());
      grid.cells = *cells;
    }
  } else if (given_lengths || suggested->spacing) {
    grid.spacing = spacing.value_or(suggested->spacing.value_or(1));
    given_lengths = given_lengths || !suggested->in_voxels;
    if (!suggested->in_voxels) grid.origin = suggested->origin;
    fill_box(grid, *suggested);
  } else {
    entry.fail(
        "give 'spacing' to cut the mesh's bounding box into cells, or 'cells' for a box of your "
        "own");
  }

  if (const double count = 1.0 * grid.cells[0] * grid.cells[1] * grid.cells[2];
      count > most_cells) {
    entry["cells"].fail(
        fmt::format("{:.3g} cells fit in no memory; the limit is {:g}", count, most_cells));
  }
  grid.origin = entry["origin"].vector(grid.dimensions).value_or(grid.origin);
  return grid;
}

Vector<double> read_point(const Entry& entry, const Grid& grid) {
  const Vector<double> position = entry.vector(grid.dimensions).value_or(grid.origin);
  for (int a = 0; a < grid.dimensions; ++a) {
    const double place = (position[a] - grid.origin[a]) / grid.length(a);
    if (place >= -1e-9 && place <= 1 + 1e-9) continue;
    entry.fail(fmt::format("it lies outside the domain, which along {} runs from {:g} to {:g}",
                           "xyz"[a], grid.origin[a], grid.origin[a] + grid.length(a)));
  }
  return position;
}

}  // namespace advecta::internal
