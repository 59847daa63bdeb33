// A scan as the geometry.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "advecta/error.hpp"
#include "case/input_files.hpp"
#include "core/percent.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

Image read_as_raw(const Entry& entry, const std::filesystem::path& path) {
  entry.expect_map({"file", "fluid", "spacing", "origin", "cells", "type", "offset", "byte_order"});
  const Vector<int> cells = entry["cells"].cells().value_or(Vector<int>{1, 1, 1});
  const std::optional<Index> offset = entry["offset"].integer(0);
  const RawLayout layout{
      {cells[0], cells[1], cells[2]},
      1,
      entry["type"].choice_of<VoxelType>(voxel_type_names).value_or(VoxelType::uint8),
      entry["byte_order"].choice({"little", "big"}) == 1,
      offset.value_or(0)};
  // With an offset, bytes may follow the voxels too.
  const Index needed = layout.offset + layout.bytes();
  if (const auto length = static_cast<Index>(std::filesystem::file_size(path));
      length < needed || (length > needed && !offset)) {
    throw InputError(fmt::format(
        "it has {} bytes, but {} voxels of {} after an offset of {} make {}; check 'cells', 'type' "
        "and 'offset'",
        length, fmt::join(cells, " x "), voxel_type_names.at(static_cast<std::size_t>(layout.type)),
        layout.offset, needed));
  }
  return read_raw_voxels(path, layout);
}

Image read_with_header(const Entry& entry, const std::filesystem::path& path,
                       const InputFiles& files) {
  const FileContent content = file_content_of(path);
  if (content == FileContent::vtk_image) entry.expect_map({"file", "fluid", "array"});
  if (content == FileContent::volume) entry.expect_map({"file", "fluid", "spacing", "origin"});
  if (content == FileContent::picture)
    entry.expect_map({"file", "fluid", "spacing", "origin", "channel", "frame"});
  return read_image(path, files.request_of(entry));
}

/// One number is the shortest side of a voxel, and the file gives the proportions.
void place(const Entry& entry, Image& scan) {
  const Entry spacing = entry["spacing"];
  if (!spacing && !entry["origin"]) return;
  if (scan.placement) scan.proportions = scan.placement->spacing;
  Vector<double> sides = scan.placement ? scan.placement->spacing : relative_sides(scan);
  if (spacing.is_list()) {
    int axis = 0;
    for (const Entry& side :
         spacing.per_axis(scan.cells[2] > 1 ? 3 : 0).value_or(std::vector<Entry>()))
      sides[axis++] = side.number(Sign::positive).value_or(1);
  } else if (spacing) {
    sides = scaled(relative_sides(scan), spacing.number(Sign::positive).value_or(1));
  }
  scan.placement = {entry["origin"].vector(0).value_or(Vector<double>{}), sides};
  for (int a = 0; a < 3; ++a) scan.placement->first[a] += sides[a] / 2;
}

FluidValues read_fluid(const Entry& entry) {
  const auto value = [](const Entry& item) { return std::optional<float>(item.number()); };
  if (entry.is_map()) {
    entry.expect_map({"below", "above"});
    if (entry.children().empty()) entry.fail("give 'below', 'above' or both");
    return {{}, value(entry["below"]), value(entry["above"])};
  }
  FluidValues fluid;
  for (const Entry& item : entry.one_or_many()) fluid.listed.push_back(value(item).value_or(0));
  if (fluid.listed.empty()) fluid.listed = {0};
  return fluid;
}

/// Grains that each have a label also make many values, but neighbouring voxels then mostly agree.
void doubt_many_values(const Entry& entry, const Image& scan, const ImageSurvey& survey,
                       InputFiles& files) {
  const auto [threshold, share] = suggest_threshold(scan, survey.values);
  const std::string advice = fmt::format(
      "the scan has many values, from {:g} to {:g}, and {} of its voxels are 0. Say which are "
      "fluid: "
      "'fluid: {{below: {:.4g}}}' takes the darker {}, and 'fluid: 0' only that value",
      survey.values.least, survey.values.most, percent(survey.fluid_share), threshold,
      percent(share));
  survey.roughness > 0.6 || survey.fluid_share < 1e-3 ? entry.fail(advice)
                                                      : files.warn(entry, advice);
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
  for (int z = 0; z < grid.cells[2]; ++z) {
    if (loaded != source[2][z]) plane = scan.read_plane(loaded = source[2][z]);
    plane.visit([&](auto values) {
      parallel_for(grid.cells[1], [&](Index y) {
        const auto* row = &values[Index{source[1][y]} * voxels[0]];
        Index n = dense_index(grid.cells, {0, static_cast<int>(y), z});
        for (const int x : source[0]) use(n++, static_cast<float>(row[x]));
      });
    });
  }
}

}  // namespace

GeometrySource read_scan(const Entry& entry, const std::filesystem::path& path, bool is_raw,
                         InputFiles& files) {
  const auto scan = std::make_shared<Image>(is_raw ? read_as_raw(entry, path)
                                                   : read_with_header(entry, path, files));
  place(entry, *scan);
  const FluidValues fluid = read_fluid(entry["fluid"]);
  const ImageSurvey survey = survey_image(*scan, fluid);
  files.report(entry, *scan, survey).porosity = survey.fluid_share;
  if (!entry["fluid"] && survey.distinct.empty() && !survey.values.empty())
    doubt_many_values(entry, *scan, survey, files);

  const auto check = [entry, scan](const Grid& grid) {
    scan->placement ? check_coverage(entry, scan->cells, *scan->placement, grid)
                    : check_proportions(entry, *scan, grid);
  };
  GeometrySource source{grid_of(*scan), check};
  source.fill = [=](const Grid& grid) {
    SolidMask solid(cell_count(grid.cells));
    resample_scan(*scan, grid,
                  [&](Index n, float value) { solid[n] = fluid.holds(value) ? 0 : 1; });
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

}  // namespace advecta::internal
