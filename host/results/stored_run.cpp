#include "results/stored_run.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <sstream>

#include "advecta/error.hpp"
#include "io/result_files.hpp"
#include "parallel/stop_request.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal {
namespace {

/// Adds the file's name to what `read` throws.
template <class Read>
auto reading(const std::filesystem::path& file, Read read) {
  try {
    return read();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError(fmt::format("cannot read {}: {}", file.string(), error.what()));
  }
}

std::string whole_text(const std::filesystem::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(std::strerror(errno));
  std::ostringstream text;
  text << stream.rdbuf();
  return std::move(text).str();
}

StoredRun::Outline read_outline(const std::filesystem::path& file) {
  Document document(read_case_text(file), file, {});
  const Entry root(document);
  StoredRun::Outline outline{.steps = root["time"]["steps"].integer(0),
                             .until_steady = root["time"]["until_steady"].text().has_value(),
                             .may_have_solid = root["geometry"].is_map()};
  for (const Entry& count : root["domain"]["cells"].children())
    outline.cells.push_back(count.integer(1).value_or(1));
  // The mesh of a velocity may end inside the box.
  for (const Entry& scalar : root["scalars"].children())
    outline.may_have_solid = outline.may_have_solid || scalar["velocity"].is_map();
  return outline;
}

Json read_summary(const std::filesystem::path& file) {
  Json summary = parse_json(whole_text(file));
  if (!summary.is_object()) throw InputError("it is not the summary of a run");
  return summary;
}

}  // namespace

StoredRun::StoredRun(const std::filesystem::path& directory)
    : directory_(std::filesystem::absolute(directory)) {
  if (!is_directory(directory_)) throw InputError("there is no folder " + directory.string());
  const auto if_present = [&](const char* name, auto& result, auto read) {
    const std::filesystem::path file = directory_ / name;
    if (!is_regular_file(file)) return false;
    result = reading(file, [&] { return read(file); });
    return true;
  };
  // A run writes its summary last. So if that is there, all that is read after it is complete.
  const bool has_summary = if_present(summary_file, summary_, read_summary);
  const bool has_history = if_present(
      history_file, history_, [](const auto& file) { return parse_history(whole_text(file)); });
  if_present(frame_list_file, frames_,
             [](const auto& file) { return read_frame_list(file, true); });
  if (!has_summary && !has_history && frames_.empty())
    throw InputError(fmt::format("{} holds no results of a run, or none yet", directory.string()));
  if_present(case_file, outline_, read_outline);
  for (const ListedFile& frame : frames_) frame_dates_.push_back(last_write_time(frame.file));
}

std::vector<std::pair<std::string, int>> StoredRun::fields_in(std::size_t frame) const {
  const std::filesystem::path& file = frames_.at(frame).file;
  return reading(file, [&] {
    if (std::error_code gone; last_write_time(file, gone) != frame_dates_[frame])
      throw InputError("it was removed or replaced after this run; give each run its own folder");
    return list_vtk_arrays(file);
  });
}

Image StoredRun::image(const std::string& name, std::size_t frame) const {
  Words names;
  for (const auto& [known, components] : fields_in(frame)) {
    names.push_back(known);
    if (known != name) continue;
    const std::filesystem::path& file = frames_[frame].file;
    const ImageRequest request{components > 1, name};
    Image image = reading(file, [&] { return read_vtk_image(file, request); });
    image.read_plane = [file, read = image.read_plane](int z) {
      abandon_if_asked();
      return reading(file, [&] { return read(z); });
    };
    return image;
  }
  throw InputError(fmt::format("the run wrote no field '{}'; {}", name, suggest(name, names)));
}

Field StoredRun::last_field(const std::string& name) const {
  if (frames_.empty())
    throw InputError(fmt::format("the run wrote no frames; add '{}' to output.fields", name));
  if (summary_.contains("time") &&
      frames_.back().time < summary_["time"].get<double>() * (1 - 1e-12))
    throw InputError(fmt::format("{} lacks the last frame of its run", directory_.string()));
  const Image source = image(name, frames_.size() - 1);
  Field field;
  for (int z = 0; z < source.cells[2]; ++z) {
    const Field plane = source.read_plane(z);
    if (z == 0) field = Field(source.cells, source.components, plane.precision());
    plane.visit([&]<class Real>(std::span<const Real> values) {
      std::ranges::copy(values, field.as<Real>().begin() + z * plane.size());
    });
  }
  return field;
}

}  // namespace advecta::internal
