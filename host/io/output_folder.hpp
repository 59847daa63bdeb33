// The folder that receives a run's results.
#pragma once

#include <chrono>
#include <optional>

#include "io/files.hpp"
#include "io/held_arrays.hpp"
#include "io/image_writer.hpp"
#include "io/result_files.hpp"

namespace advecta::internal {

/// A row of history.csv.
using Record = std::vector<std::pair<std::string, double>>;

struct Frame {
  Index step = 0;
  bool in_pieces = false;
};

/// How far the results in a folder have come.
struct OutputMark {
  std::uint64_t history_bytes = 0;
  std::uint64_t history_checksum = 0;
  std::vector<Frame> frames;

  /// Whether a folder has come this far, or further.
  bool is_reached_in(const std::filesystem::path& directory) const;
};

/// The step of the last whole row of a folder's history; zero if there is none.
Index last_recorded_step(const std::filesystem::path& directory);

/// All ranks make the same calls. Each writes its piece of a frame, and the first one the rest.
class OutputFolder {
 public:
  /// Creates and locks the folder. With a `mark`, it takes the history and the frame list back to
  /// that. Without, it removes all earlier results but `spared`. The grid must outlive the folder.
  OutputFolder(std::filesystem::path directory, const Grid& grid, double time_step,
               const std::optional<OutputMark>& mark, const std::filesystem::path& spared);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  std::filesystem::path operator/(const std::string& name) const { return directory_ / name; }
  const std::vector<Frame>& frames() const { return frames_; }

  void write(const std::string& name, const std::string& text);
  /// Stores the arrays of the case, in place of those of an earlier one.
  void keep_arrays(const HeldArrays& arrays, std::span<const std::filesystem::path> inputs);
  void add_record(const Record& record);

  /// May run on another thread, until `list_frame` is called.
  void write_frame(Index step, std::span<const NamedField> fields) const;
  /// Waits for the other ranks' pieces. A long list on the disk may lag a little behind.
  void list_frame(Index step, std::span<const ArrayType> arrays);
  void complete_list();

  /// Returns once all that is listed so far has reached the disk.
  OutputMark sync();

 private:
  std::filesystem::path own_file(Index step) const;
  void write_list();

  std::filesystem::path directory_;
  const Grid& grid_;
  double time_step_;
  bool is_first_;
  std::optional<OpenFile> lock_;
  std::vector<Frame> frames_;
  using Clock = std::chrono::steady_clock;
  std::size_t listed_ = 0;
  Clock::time_point listed_at_;
  bool has_history_ = false;
  std::vector<std::filesystem::path> unsynced_;
};

}  // namespace advecta::internal
