// The folder that receives a run's results.
#pragma once

#include "io/image_writer.hpp"

namespace advecta {

/// A row of history.csv.
using Record = std::vector<std::pair<std::string, double>>;

class OutputFolder {
 public:
  /// Throws `InputError` if the folder holds results and `overwrite` is false, or if one of
  /// `inputs` is among them. Changes nothing.
  static void check(const std::filesystem::path& directory, bool overwrite,
                    std::span<const std::filesystem::path> inputs);

  /// Creates the folder, and removes the files of an earlier run, and no others.
  explicit OutputFolder(std::filesystem::path directory);

  void write_case(const std::string& yaml) const;
  void write_summary(const std::string& json) const;
  void add_frame(Index step, double time, const Grid& grid, std::span<const NamedField> fields);
  void add_record(const Record& record);

  std::filesystem::path frame_list() const;

 private:
  std::filesystem::path directory_;
  std::vector<Frame> frames_;
  bool has_history_ = false;
};

}  // namespace advecta
