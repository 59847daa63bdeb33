// The results in a run's folder, of any release. The run may still be going.
#pragma once

#include "diagnostics/json.hpp"
#include "io/dataset.hpp"
#include "results/history_table.hpp"

namespace advecta::internal {

/// It holds the summary and the history as they were when it was made. Frames are read on request.
/// All failures are `InputError`s that name the file.
class StoredRun {
 public:
  /// What the folder's case.yaml says.
  struct Outline {
    std::vector<Index> cells;  ///< one count for each dimension; none if the file is gone
    std::optional<Index> steps;
    bool until_steady = false;
    bool may_have_solid = false;
  };

  explicit StoredRun(const std::filesystem::path& directory);

  /// It is absolute.
  const std::filesystem::path& directory() const { return directory_; }
  const Outline& outline() const { return outline_; }
  /// Null unless the run has finished.
  const Json& summary() const { return summary_; }
  const std::vector<Column>& history() const { return history_; }
  /// Those that the user has not removed.
  const std::vector<ListedFile>& frames() const { return frames_; }

  /// The names of a frame's fields, each with the number of its components.
  std::vector<std::pair<std::string, int>> fields_in(std::size_t frame) const;
  Image image(const std::string& name, std::size_t frame) const;
  Field last_field(const std::string& name) const;

 private:
  std::filesystem::path directory_;
  Outline outline_;
  Json summary_;
  std::vector<Column> history_;
  std::vector<ListedFile> frames_;
  std::vector<std::filesystem::file_time_type> frame_dates_;
};

}  // namespace advecta::internal
