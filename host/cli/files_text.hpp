// What `check` says of the input files.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "case/file_report.hpp"
#include "diagnostics/json.hpp"

namespace advecta::internal::cli {

inline Json file_json(const FileReport& report) {
  Json json{{"key", report.citation}, {"file", report.file}, {"format", report.format}};
  if (report.voxels) json["voxels"] = *report.voxels;
  if (report.voxel) json["voxel"] = *report.voxel;
  if (report.cells) json["cells"] = *report.cells;
  for (const ValueRange& range :
       report.box ? std::span(*report.box) : std::span<const ValueRange>())
    json["box"].push_back({range.least, range.most});
  if (!report.values.empty()) json["range"] = {report.values.least, report.values.most};
  if (!report.distinct.empty()) json["values"] = report.distinct;
  if (report.porosity) json["porosity"] = *report.porosity;
  return json;
}

inline std::string file_text(const FileReport& report) {
  std::vector<std::string> facts;
  if (report.voxels && report.voxel)
    facts.push_back(fmt::format("{} voxels of size {:.6g}", fmt::join(*report.voxels, " x "),
                                fmt::join(*report.voxel, " x ")));
  if (report.cells && report.box) {
    const auto& [x, y, z] = *report.box;
    facts.push_back(fmt::format("{} elements from ({:g}, {:g}, {:g}) to ({:g}, {:g}, {:g})",
                                *report.cells, x.least, y.least, z.least, x.most, y.most, z.most));
  }
  if (!report.distinct.empty()) {
    facts.push_back(fmt::format("values {:g}", fmt::join(report.distinct, ", ")));
  } else if (!report.values.empty()) {
    facts.push_back(
        fmt::format("values from {:g} to {:g}", report.values.least, report.values.most));
  }
  if (report.porosity) facts.push_back(fmt::format("porosity {:.6g}", *report.porosity));
  return fmt::format("file {}: {}\n  {}\n", report.file, report.format, fmt::join(facts, "; "));
}

}  // namespace advecta::internal::cli
