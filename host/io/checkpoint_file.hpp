// The container of a checkpoint: a description, and arrays on the grid. docs/restart.md has the
// layout.
#pragma once

#include <optional>
#include <string>

#include "core/field.hpp"
#include "io/shared_file.hpp"

namespace advecta::internal {

inline constexpr std::string_view checkpoint_signature = "ADVECTA\n";

struct CheckpointHeader {
  Vector<int> cells{1, 1, 1};  ///< of the domain
  Precision precision = Precision::float32;
  std::vector<int> values_per_cell;  ///< of each array
  std::string description;
  /// If the solid is left out: the number of cells before each row of the domain, and then of all.
  std::vector<Index> row_starts;

  bool omits_solid() const { return !row_starts.empty(); }
  Index cells_before(Index row) const { return omits_solid() ? row_starts[row] : row * cells[0]; }
  /// From the end of the header. One row past the last gives the end of the array.
  std::uint64_t row_offset(int array, Index row) const;
};

/// For `CheckpointHeader::row_starts`. All ranks must call it together.
std::vector<Index> fluid_row_starts(const Grid& grid);

/// All ranks write one file together. Until `commit` has returned, the earlier file stays.
class CheckpointWriter {
 public:
  /// The first rank's description counts.
  CheckpointWriter(std::filesystem::path file, CheckpointHeader header, const Grid& grid);
  CheckpointWriter(const CheckpointWriter&) = delete;
  CheckpointWriter& operator=(const CheckpointWriter&) = delete;
  ~CheckpointWriter();

  /// One of the rank's own rows, from any thread.
  void write_row(int array, Index row, std::span<const double> values) const;
  void write_field(int array, const Field& field) const;
  void commit();

 private:
  std::filesystem::path file_;
  CheckpointHeader header_;
  const Grid& grid_;
  std::optional<SharedFile> temporary_;
  std::uint64_t header_bytes_ = 0;
  std::uint64_t header_checksum_ = 0;
};

/// Whatever is wrong with the file throws `InputError`, with its name and the reason.
class CheckpointReader {
 public:
  explicit CheckpointReader(const std::filesystem::path& file);

  const std::filesystem::path& path() const { return file_.path(); }
  const CheckpointHeader& header() const { return header_; }
  int version() const { return version_; }

  /// Any row that the grid holds, from any thread.
  void read_row(int array, const Grid& grid, Index row, std::span<double> values) const;
  Field read_field(int array, const Grid& grid, int components) const;

  [[noreturn]] void refuse(std::string_view reason) const;

 private:
  OpenFile file_;
  int version_ = 0;
  CheckpointHeader header_;
  std::uint64_t header_bytes_ = 0;
  std::uint64_t header_checksum_ = 0;
};

}  // namespace advecta::internal
