// The section `geometry`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "case/input_files.hpp"
#include "case/sections.hpp"
#include "geometry/voxelise.hpp"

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

GeometrySource from_mesh(const Entry& entry, const std::filesystem::path& path) {
  entry.expect_map({"file", "fluid", "scale", "translate", "walls", "openings"});
  const bool fluid_inside = entry["fluid"].choice({"outside", "inside"}) == 1;
  const double scale = entry["scale"].number(Sign::positive).value_or(1);
  const Vector<double> shift = entry["translate"].vector(3).value_or(Vector<double>{});

  const auto mesh = std::make_shared<std::vector<Triangle>>(read_closed_mesh(path));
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

  GeometrySource source{box};
  source.check = [entry](const Grid& grid) {
    if (grid.dimensions == 2 && entry["openings"])
      entry["openings"].fail("they need a 3-D domain; in 2-D, use the faces");
  };
  source.fill = [=](const Grid& grid) {
    SolidMask solid = voxelise(*mesh, grid);
    for (std::uint8_t& cell : solid) cell ^= fluid_inside ? 1 : 0;
    return solid;
  };
  source.flat_patches = [mesh] { return find_flat_patches(*mesh); };
  if (entry["openings"])
    source.solid.openings = read_openings(entry["openings"], source.flat_patches());
  source.solid.shape = shape_of_mesh(*mesh, source.solid.openings);
  source.solid.is_curved = wants_curved_walls(entry);
  return source;
}

Image read_scan(const Entry& entry, const std::filesystem::path& path, const std::string& ending) {
  if (ending == ".vti" || ending == ".pvti" || ending == ".vtk") {
    entry.expect_map({"file", "fluid", "array"});
    return read_vtk_image(path, entry["array"].text().value_or(""), 1, 1);
  }
  if (!entry["cells"]) {
    if (ending == ".zip" || ending == ".gz") throw InputError("it is an archive; unpack it first");
    if (!ending.starts_with(".tif") && !std::filesystem::is_directory(path)) {
      throw InputError("it is not .tif, .vti, .vtk or .stl, and raw voxels need the key 'cells'");
    }
    entry.expect_map({"file", "fluid", "spacing", "origin"});
    return read_tiff_stack(path);
  }
  entry.expect_map({"file", "fluid", "spacing", "origin", "cells", "type", "offset", "byte_order"});
  RawLayout layout;
  layout.cells = entry["cells"].cells().value_or(Vector<int>{1, 1, 1});
  layout.type = entry["type"].choice_of<VoxelType>(voxel_type_names).value_or(VoxelType::uint8);
  layout.big_endian = entry["byte_order"].choice({"little", "big"}) == 1;
  layout.offset = entry["offset"].integer(0);
  return read_raw_voxels(path, layout);
}

/// Calls `use(cell, value)` with the voxel that holds each cell's centre. A scan without a place of
/// its own fills the domain.
template <class Use>
void resample_scan(const Image& scan, const Grid& grid, Use use) {
  const Vector<int>& voxels = scan.cells;
  Vector<std::vector<int>> source;
  for (int a = 0; a < 3; ++a) {
    for (int i = 0; i < grid.cells[a]; ++i) {
      const double place =
          scan.placement
              ? (grid.centre(a, i) - scan.placement->first[a]) / scan.placement->spacing[a] + 0.5
              : (grid.in_domain(a, i) + 0.5) * voxels[a] / grid.whole()[a];
      source[a].push_back(static_cast<int>(std::clamp(place, 0.0, voxels[a] - 1.0)));
    }
  }
  Field plane;
  int loaded = -1;
  for (Index n = 0; n < cell_count(grid.cells); ++n) {
    const Cell cell = cell_at(grid.cells, n);
    if (loaded != source[2][cell[2]]) plane = scan.read_plane(loaded = source[2][cell[2]]);
    use(n, static_cast<float>(
               plane[dense_index(voxels, {source[0][cell[0]], source[1][cell[1]], 0})]));
  }
}

GeometrySource from_scan(const Entry& entry, const std::filesystem::path& path,
                         const std::string& ending) {
  const auto scan = std::make_shared<Image>(read_scan(entry, path, ending));
  if (!scan->placement && (entry["spacing"] || entry["origin"])) {
    const double spacing = entry["spacing"].number(Sign::positive).value_or(1);
    scan->placement = {entry["origin"].vector(0).value_or(Vector<double>{}),
                       {spacing, spacing, spacing}};
    for (double& first : scan->placement->first) first += spacing / 2;
  }
  std::vector<float> fluid_values;
  for (const Entry& value : entry["fluid"].one_or_many())
    fluid_values.push_back(static_cast<float>(value.number().value_or(0)));
  if (fluid_values.empty()) fluid_values = {0};

  const auto check = [entry, scan](const Grid& grid) {
    const Vector<int>& voxels = scan->cells;
    if (scan->placement) return check_coverage(entry, voxels, *scan->placement, grid);
    for (int a = 1; a < 3; ++a) {
      const double expected = 1.0 * voxels[a] * grid.cells[0] / voxels[0];
      if (grid.dimensions == 0 || voxels[a] == 1 || std::abs(grid.cells[a] - expected) < 1)
        continue;
      entry.fail(
          fmt::format("the scan has {} voxels, and filling the domain would distort it; leave out "
                      "domain.cells, "
                      "or place the scan with 'spacing' and 'origin'",
                      fmt::join(voxels, " x ")));
    }
  };
  GeometrySource source{grid_of(*scan), check};
  source.fill = [=](const Grid& grid) {
    SolidMask solid(cell_count(grid.cells));
    resample_scan(*scan, grid, [&](Index n, float value) {
      solid[n] = std::ranges::count(fluid_values, value) > 0 ? 0 : 1;
    });
    return solid;
  };
  source.labels = [scan](const Grid& grid) {
    Field labels(grid.cells, 1, Precision::float32);
    resample_scan(*scan, grid,
                  [out = labels.as<float>()](Index n, float value) { out[n] = value; });
    return labels;
  };
  return source;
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
    const std::string ending = lowered(path.extension().string());
    source = ending == ".stl" ? from_mesh(entry, path) : from_scan(entry, path, ending);
  });
  return source;
}

}  // namespace advecta::internal
