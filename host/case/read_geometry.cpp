// The section `geometry`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "case/input_files.hpp"
#include "case/sections.hpp"
#include "geometry/thin_walls.hpp"

namespace advecta::internal {
namespace {

bool wants_curved_walls(const Entry& entry) {
  return entry["walls"].choice({"curved", "staircase"}) != 1;
}

GeometrySource from_formula(const Entry& entry) {
  entry.expect_map({"formula", "walls"});
  const Profile formula = entry["formula"].steady_profile().value_or(Profile());
  GeometrySource source;
  source.fill = [formula](const Grid& grid) {
    const Field truth = sample(formula, grid, 0, 1, Precision::float32);
    SolidMask solid(truth.size());
    for (Index n = 0; n < truth.size(); ++n) solid[n] = truth[n] != 0 ? 1 : 0;
    return solid;
  };
  const auto is_solid = [formula](const Vector<double>& at) {
    return formula.if_finite(at, 0) != 0.0;
  };
  source.solid = {shape_of_formula(is_solid), wants_curved_walls(entry)};
  return source;
}

std::vector<std::string> describe(const ThinParts& parts, const Grid& grid) {
  std::vector<std::string> warnings;
  const auto listed = [&](const Vector<double>& point) {
    return fmt::format("({:.4g})", fmt::join(std::span(point).first(grid.dimensions), ", "));
  };
  if (!parts.walls.empty()) {
    Vector<double> place{};
    for (int a = 0; a < 3; ++a)
      place[a] = grid.domain_centre(a, parts.walls[parts.walls.size() / 2][a]);
    warnings.push_back(fmt::format(
        "a wall near {} is thinner than a cell; {} cells were made solid to close such walls",
        listed(place), parts.walls.size()));
  }
  if (!parts.lost.empty())
    warnings.push_back(fmt::format(
        "a part of the mesh near {} is too small to leave a trace on the grid{}; use a smaller "
        "spacing",
        listed(parts.lost.front()),
        parts.lost.size() > 1 ? fmt::format(", like {} more", parts.lost.size() - 1) : ""));
  return warnings;
}

/// The step between the coordinates that a mesh can have, if it was stored in 32 bits.
double rounding_of(std::span<const Triangle> mesh) {
  float farthest = 0;
  bool has_fractions = false;
  for (const Triangle& triangle : mesh) {
    for (int i = 0; i < 9; ++i) {
      const double coordinate = triangle[i / 3][i % 3];
      if (coordinate != static_cast<float>(coordinate)) return 0;
      farthest = std::max(farthest, std::abs(static_cast<float>(coordinate)));
      has_fractions = has_fractions || coordinate != std::round(coordinate);
    }
  }
  return has_fractions ? std::nextafter(farthest, INFINITY) - farthest : 0;
}

GeometrySource from_mesh(const Entry& entry, const std::filesystem::path& path, InputFiles& files) {
  entry.expect_map({"file", "fluid", "scale", "translate", "walls", "openings"});
  const bool fluid_inside = entry["fluid"].choice({"outside", "inside"}) == 1;
  const double scale = entry["scale"].number(Sign::positive).value_or(1);
  const Vector<double> shift = entry["translate"].vector(3).value_or(Vector<double>{});

  const auto mesh =
      std::make_shared<std::vector<Triangle>>(read_closed_mesh(path, file_ending(path)));
  const double rounding = rounding_of(*mesh);
  constexpr double far = std::numeric_limits<double>::infinity();
  FileGrid box{{far, far, far}, {-far, -far, -far}};
  for (Triangle& triangle : *mesh) {
    for (int i = 0; i < 9; ++i) {
      double& coordinate = triangle[i / 3][i % 3];
      coordinate = coordinate * scale + shift[i % 3];
      box.origin[i % 3] = std::min(box.origin[i % 3], coordinate);
      box.size[i % 3] = std::max(box.size[i % 3], coordinate);
    }
  }
  for (int a = 0; a < 3; ++a) box.size[a] -= box.origin[a];
  box.ends_in_fluid = fluid_inside;

  const auto shells = std::make_shared<Shells>(files.is_literal() ? Shells{} : find_shells(*mesh));
  FileReport& report =
      files.report(entry, fmt::format("closed mesh (shells: {}, of which cavities: {})",
                                      shells->shells.size(), shells->cavities()));
  report.cells = std::ssize(*mesh);
  report.box.emplace();
  for (int a = 0; a < 3; ++a) report.box.value()[a] = {box.origin[a], box.origin[a] + box.size[a]};

  GeometrySource source{box};
  source.check = [entry](const Grid& grid) {
    if (grid.dimensions == 2 && entry["openings"])
      entry["openings"].fail("they need a 3-D domain; in 2-D, use the faces");
  };
  const auto thin_parts = [=, are_heeded = !files.follows_release_2()](const Grid& grid) {
    return are_heeded ? find_thin_parts(*mesh, *shells, fluid_inside, grid) : ThinParts{};
  };
  source.warnings = [=](const Grid& grid) {
    std::vector<std::string> warnings = describe(thin_parts(grid), grid);
    if (const double step = rounding * scale; step > 0.05 * grid.spacing)
      warnings.push_back(fmt::format(
          "so far from the origin, its 32-bit coordinates have steps of {:.2g}, which is {:.2g} "
          "cells; move it to the origin before you save it, or save it as text",
          step, step / grid.spacing));
    return warnings;
  };
  source.fill = [=](const Grid& grid) {
    SolidMask solid = voxelise(*mesh, grid, *shells);
    for (std::uint8_t& cell : solid) cell ^= fluid_inside ? 1 : 0;
    for (const Cell& wall : thin_parts(grid).walls)
      grid.partition().for_copies_of(
          wall, [&](const Cell& cell) { solid[dense_index(grid.cells, cell)] = 1; });
    return solid;
  };
  source.flat_patches = [mesh] { return find_flat_patches(*mesh); };
  if (entry["openings"])
    source.solid.openings = read_openings(entry["openings"], source.flat_patches());
  source.solid.shape = shape_of_mesh(*mesh, source.solid.openings);
  source.solid.is_curved = wants_curved_walls(entry);
  return source;
}

/// The fluid is where the mesh of a CFD result is.
GeometrySource from_dataset(const Entry& entry, const std::filesystem::path& path,
                            InputFiles& files) {
  entry.expect_map({"file"});
  const std::shared_ptr<const Dataset> dataset =
      read_dataset(path, std::nullopt, files.follows_release_2());
  files.report(entry, *dataset);
  return {.grid = grid_of(*dataset),
          .fill = [dataset](const Grid& grid) { return dataset->outside(grid); },
          .solid = {.closes_box = dataset->facts().is_closed}};
}

}  // namespace

GeometrySource read_geometry(const Entry& entry, InputFiles& files) {
  GeometrySource source;
  if (!entry.expect_map()) return source;
  if (entry["formula"]) return from_formula(entry);
  if (!entry["file"]) {
    entry.expect_map({"file", "formula", "fluid"});
    entry.fail("give a 'file' or a 'formula'");
  }
  files.open(entry["file"], [&](const std::filesystem::path& path) {
    const FileContent content = file_content_of(path);
    // With 'cells', a file is raw voxels, whatever header it has.
    const bool is_raw = entry["cells"] && content != FileContent::vtk_image &&
                        file_ending(path) != ".stl" && !files.holds(entry);
    if (content == FileContent::surface && !is_raw) {
      source = from_mesh(entry, path, files);
    } else if (content == FileContent::dataset && !is_raw) {
      source = from_dataset(entry, path, files);
    } else {
      source = read_scan(entry, path, is_raw, files);
    }
  });
  return source;
}

}  // namespace advecta::internal
