#include "io/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <utility>

#include "advecta/error.hpp"
#include "io/checksum.hpp"

namespace advecta::internal {

namespace fs = std::filesystem;

bool OutputMark::is_reached_in(const fs::path& directory) const {
  return checksum_of_file(directory / history_file, history_bytes) == history_checksum;
}

Index last_recorded_step(const fs::path& directory) {
  Index step = 0;
  std::ifstream history(directory / history_file);
  for (std::string row; std::getline(history, row) && !history.eof();)
    step = std::atoll(row.c_str());
  return step;
}

OutputFolder::OutputFolder(fs::path directory, const Grid& grid, double time_step,
                           const std::optional<OutputMark>& mark, const fs::path& spared)
    : directory_(std::move(directory)),
      grid_(grid),
      time_step_(time_step),
      is_first_(grid.ranks().is_first()),
      frames_(mark ? mark->frames : std::vector<Frame>{}),
      has_history_(mark && mark->history_bytes > 0) {
  // The user may have removed frames to make room.
  std::erase_if(frames_, [&](const Frame& frame) {
    return !exists(directory_ / frame_file(frame.step, frame.in_pieces));
  });
  grid.ranks().barrier();  // nothing is removed unless every rank has come this far
  if (is_first_) {
    std::error_code error;
    fs::create_directories(directory_, error);
    if (error) throw_write_error(directory_, error.value());
    if (!lock_.emplace(directory_, O_RDONLY).try_lock()) {
      throw InputError(fmt::format("another run is writing to {}", directory_.string()));
    }
    for (const fs::path& result : results_in(directory_)) {
      const bool outdated = !has_history_ || result.extension() == temporary_suffix ||
                            result.filename() == summary_file;
      if (outdated && !is_same_file(result, spared)) fs::remove(result, error);
      if (error) throw_write_error(result, error.value());
    }
    if (is_run_page(directory_ / page_file)) fs::remove(directory_ / page_file, error);
    if (has_history_) fs::resize_file(directory_ / history_file, mark->history_bytes, error);
    if (error) throw_write_error(directory_ / history_file, error.value());
    if (!frames_.empty()) write_list();
  }
  grid.ranks().barrier();
}

OutputFolder::~OutputFolder() {
  try {
    complete_list();
  } catch (const std::exception&) {  // the run is failing already, and says why
    return;
  }
}

void OutputFolder::write(const std::string& name, const std::string& text) {
  if (!is_first_) return;
  write_text(directory_ / name, text);
  unsynced_.push_back(directory_ / name);
}

void OutputFolder::keep_arrays(const HeldArrays& arrays, std::span<const fs::path> inputs) {
  if (!is_first_) return;
  for (const fs::path& file : unused_arrays_in(directory_, arrays, inputs)) fs::remove(file);
  for (const auto& [name, array] : arrays) write(name, *array.npy);
}

void OutputFolder::add_record(const Record& record) {
  if (!is_first_) return;
  std::vector<std::string> names;
  std::vector<double> values;
  for (const auto& [name, value] : record) {
    names.push_back(escape_csv(name));
    values.push_back(value);
  }
  const std::string header = has_history_ ? "" : fmt::format("{}\n", fmt::join(names, ","));
  append_text(directory_ / history_file, fmt::format("{}{}\n", header, fmt::join(values, ",")));
  has_history_ = true;
}

void OutputFolder::write_frame(Index step, std::span<const NamedField> fields) const {
  write_image(own_file(step), grid_, fields);
}

void OutputFolder::list_frame(Index step, std::span<const ArrayType> arrays) {
  grid_.ranks().barrier();
  unsynced_.push_back(own_file(step));
  frames_.push_back({step, grid_.is_split()});
  if (!is_first_) return;
  if (grid_.is_split()) {
    std::vector<std::string> pieces(grid_.ranks().in_run().count);
    for (int rank = 0; rank < std::ssize(pieces); ++rank) pieces[rank] = piece_file(step, rank);
    write_piece_list(unsynced_.emplace_back(directory_ / frame_file(step, true)), grid_, arrays,
                     pieces);
  }
  // To write a long list after each frame would cost more than the frames.
  if (50 * (frames_.size() - listed_) > listed_ ||
      Clock::now() > listed_at_ + std::chrono::seconds(5))
    write_list();
}

void OutputFolder::complete_list() {
  if (is_first_ && listed_ != frames_.size()) write_list();
}

OutputMark OutputFolder::sync() {
  for (const fs::path& file : std::exchange(unsynced_, {})) OpenFile(file, O_RDONLY).sync();
  if (!is_first_) return {};
  complete_list();
  const fs::path history = directory_ / history_file;
  for (const fs::path& file : {history, directory_ / frame_list_file})
    OpenFile(file, O_RDONLY).sync();
  return {has_history_ ? fs::file_size(history) : 0, checksum_of_file(history), frames_};
}

fs::path OutputFolder::own_file(Index step) const {
  return directory_ / (grid_.is_split() ? piece_file(step, grid_.ranks().in_run().rank)
                                        : frame_file(step, false));
}

void OutputFolder::write_list() {
  std::vector<ListedFrame> list;
  list.reserve(frames_.size());
  for (const auto& [step, in_pieces] : frames_) {
    list.push_back({static_cast<double>(step) * time_step_, frame_file(step, in_pieces)});
  }
  write_frame_list(directory_ / frame_list_file, list);
  listed_ = frames_.size();
  listed_at_ = Clock::now();
}

}  // namespace advecta::internal
