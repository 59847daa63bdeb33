#include "io/checkpoint_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <bit>
#include <cerrno>
#include <cstring>
#include <utility>

#include "advecta/error.hpp"
#include "io/checksum.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

static_assert(std::endian::native == std::endian::little, "checkpoints are little-endian");

using FileWord = std::uint64_t;
/// A file that holds all cells keeps the version before, whose layout it has.
constexpr FileWord format_version = 3;
constexpr FileWord longest_description = FileWord{1} << 28;

/// How the file starts. A word for each array follows, then the description, from version 3 on the
/// number of cells in each row, and the checksum.
struct Preamble {
  std::array<char, 8> signature{};
  FileWord version = 0;
  Vector<FileWord> cells{};
  FileWord value_bytes = 0;
  FileWord arrays = 0;
  FileWord description_bytes = 0;
};

template <class T>
void append_bytes(std::string& bytes, const T& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class T>
T value_at(const void* bytes, std::size_t index) {
  T value;
  std::memcpy(&value, static_cast<const char*>(bytes) + index * sizeof value, sizeof value);
  return value;
}

Index row_in_domain(const Grid& grid, Index row) {
  const Cell first = grid.partition().in_domain(first_cell_of_row(grid.cells, row));
  return dense_index(grid.whole(), first) / grid.cells[0];
}

/// The x of each cell that the file holds of a row.
std::vector<int> stored_in_row(const Grid& grid, Index row, bool omits_solid) {
  std::vector<int> stored;
  stored.reserve(grid.cells[0]);
  for (int x = 0; x < grid.cells[0]; ++x) {
    if (!omits_solid || !grid.is_solid(row * grid.cells[0] + x)) stored.push_back(x);
  }
  return stored;
}

/// The seed ties a row to its place and its file.
FileWord row_checksum(std::span<const std::byte> row, FileWord header_checksum, FileWord offset) {
  return checksum(row.first(row.size() - sizeof(FileWord)), header_checksum + offset);
}

}  // namespace

std::uint64_t CheckpointHeader::row_offset(int array, Index row) const {
  const auto bytes_before = [&](int of, Index end) {
    return FileWord{1} * cells_before(end) * values_per_cell[of] * bytes_of(precision) +
           end * sizeof(FileWord);
  };
  FileWord offset = bytes_before(array, row);
  for (int before = 0; before < array; ++before) offset += bytes_before(before, row_count(cells));
  return offset;
}

std::vector<Index> fluid_row_starts(const Grid& grid) {
  const Range rows = grid.own_rows();
  std::vector<Index> own(rows.size());
  parallel_for(rows.size(),
               [&](Index i) { own[i] = std::ssize(stored_in_row(grid, rows.first + i, true)); });
  std::vector<Index> starts = grid.ranks().gather(std::span<const Index>(own));
  starts.push_back(0);
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), Index{0});
  return starts;
}

CheckpointWriter::CheckpointWriter(std::filesystem::path file, CheckpointHeader header,
                                   const Grid& grid)
    : file_(std::move(file)), header_(std::move(header)), grid_(grid) {
  Ranks& ranks = grid.ranks();
  const std::string description = ranks.broadcast(header_.description);
  Preamble preamble{{},
                    header_.omits_solid() ? format_version : 2,
                    {},
                    FileWord{1} * bytes_of(header_.precision),
                    header_.values_per_cell.size(),
                    description.size()};
  std::ranges::copy(checkpoint_signature, preamble.signature.begin());
  std::ranges::copy(header_.cells, preamble.cells.begin());
  std::string bytes;
  append_bytes(bytes, preamble);
  for (const FileWord values : header_.values_per_cell) append_bytes(bytes, values);
  bytes += description;
  for (Index row = 0; row + 1 < std::ssize(header_.row_starts); ++row)
    append_bytes(bytes,
                 static_cast<std::uint32_t>(header_.row_starts[row + 1] - header_.row_starts[row]));
  header_checksum_ = checksum(std::as_bytes(std::span(bytes)));
  append_bytes(bytes, header_checksum_);
  header_bytes_ = bytes.size();

  if (ranks.is_first()) write_text(temporary_name(file_), bytes);
  ranks.barrier();
  const Range rows = grid.own_rows();
  const Index first_row = row_in_domain(grid, rows.first);
  std::vector<Range> own(header_.values_per_cell.size());
  for (int array = 0; array < std::ssize(own); ++array) {
    const auto at = [&](Index row) {
      return static_cast<Index>(header_bytes_ + header_.row_offset(array, row));
    };
    own[array] = {at(first_row), at(first_row + rows.size())};
  }
  temporary_.emplace(temporary_name(file_), ranks, own);
}

CheckpointWriter::~CheckpointWriter() {
  std::error_code ignored;
  if (temporary_) std::filesystem::remove(temporary_->path(), ignored);
}

void CheckpointWriter::write_row(int array, Index row, std::span<const double> values) const {
  const std::vector<int> stored = stored_in_row(grid_, row, header_.omits_solid());
  std::vector<std::byte> bytes(stored.size() * header_.values_per_cell[array] *
                                   bytes_of(header_.precision) +
                               sizeof(FileWord));
  const auto pack = [&]<class Real>(Real) {
    std::byte* out = bytes.data();
    for (std::size_t first = 0; first < values.size(); first += grid_.cells[0]) {
      for (const int x : stored) {
        const auto value = static_cast<Real>(values[first + x]);
        std::memcpy(std::exchange(out, out + sizeof value), &value, sizeof value);
      }
    }
  };
  header_.precision == Precision::float64 ? pack(0.0) : pack(0.0F);
  const FileWord offset = header_bytes_ + header_.row_offset(array, row_in_domain(grid_, row));
  const FileWord sum = row_checksum(bytes, header_checksum_, offset);
  std::memcpy(&bytes[bytes.size() - sizeof sum], &sum, sizeof sum);
  temporary_->write(bytes, static_cast<Index>(offset));
}

void CheckpointWriter::write_field(int array, const Field& field) const {
  const Range rows = grid_.own_rows();
  const Index length = grid_.cells[0];
  parallel_for(rows.size(),
               [&, values = std::vector<double>(length * field.components())](Index i) mutable {
                 for (int c = 0; c < field.components(); ++c)
                   field.read_row(rows.first + i, c, std::span(values).subspan(c * length));
                 write_row(array, rows.first + i, values);
               });
}

void CheckpointWriter::commit() {
  temporary_->finish();
  if (grid_.ranks().is_first()) {
    if (std::rename(temporary_->path().c_str(), file_.c_str()) != 0)
      throw_write_error(file_, errno);
    OpenFile(file_.parent_path(), O_RDONLY).sync();
  }
  grid_.ranks().barrier();
  temporary_.reset();
}

CheckpointReader::CheckpointReader(const std::filesystem::path& file)
    : file_(file, O_RDONLY | O_NONBLOCK) {
  if (!file_) refuse(std::strerror(errno));
  std::error_code error;
  const FileWord length = std::filesystem::file_size(file, error);
  if (error) refuse("it is not a file");

  Preamble preamble;
  const bool whole = file_.read(std::as_writable_bytes(std::span(&preamble, 1)), 0);
  const std::size_t seen = std::min<FileWord>(length, preamble.signature.size());
  if (!checkpoint_signature.starts_with({preamble.signature.data(), seen}))
    refuse("it is not a checkpoint");
  if (!whole) refuse("it is cut short");
  if (preamble.version < 1 || preamble.version > format_version) {
    refuse(fmt::format(
        "it has format version {}, and this program reads up to version {}; it is from a "
        "later advecta, or damaged",
        preamble.version, format_version));
  }
  if (preamble.arrays > (1U << 20) || preamble.description_bytes > longest_description)
    refuse("its header is damaged");
  const FileWord table_end = sizeof preamble + preamble.arrays * sizeof(FileWord);
  if (std::ranges::max(preamble.cells) > 1U << 30) refuse("its header is damaged");
  const FileWord counted_rows = preamble.version >= 3 ? preamble.cells[1] * preamble.cells[2] : 0;
  const FileWord description_end = table_end + preamble.description_bytes;
  header_bytes_ = description_end + counted_rows * sizeof(std::uint32_t) + sizeof(FileWord);
  std::vector<std::byte> bytes(std::min(header_bytes_, length));
  if (length < header_bytes_ || !file_.read(bytes, 0))
    refuse("it is cut short, or its header is damaged");
  header_checksum_ = checksum(std::span(bytes).first(header_bytes_ - sizeof(FileWord)));
  if (header_checksum_ != value_at<FileWord>(&bytes[header_bytes_ - sizeof(FileWord)], 0))
    refuse("its header is damaged: the checksum differs");

  const auto count = [&](FileWord value, FileWord most) {
    if (value < 1 || value > most) refuse("its header is damaged");
    return static_cast<int>(value);
  };
  version_ = static_cast<int>(preamble.version);
  for (int a = 0; a < 3; ++a) header_.cells[a] = count(preamble.cells[a], 1U << 30);
  header_.precision = preamble.value_bytes == 8 ? Precision::float64 : Precision::float32;
  if (counted_rows > 0) header_.row_starts = {0};
  for (FileWord row = 0; row < counted_rows; ++row)
    header_.row_starts.push_back(header_.row_starts.back() +
                                 value_at<std::uint32_t>(&bytes[description_end], row));
  const auto rows = static_cast<double>(row_count(header_.cells));
  const double cells = header_.omits_solid() ? static_cast<double>(header_.row_starts.back())
                                             : rows * header_.cells[0];
  double size = 0;  // in floating point, which cannot overflow
  for (FileWord i = 0; i < preamble.arrays; ++i) {
    header_.values_per_cell.push_back(count(value_at<FileWord>(&bytes[sizeof preamble], i), 255));
    size += cells * header_.values_per_cell.back() * bytes_of(header_.precision) +
            rows * sizeof(FileWord);
  }
  size += static_cast<double>(header_bytes_);
  if (size != static_cast<double>(length)) {
    refuse(fmt::format("it {}: it has {} bytes in place of {:.0f}",
                       size > static_cast<double>(length) ? "is cut short" : "has been altered",
                       length, size));
  }
  header_.description.assign(reinterpret_cast<const char*>(&bytes[table_end]),
                             preamble.description_bytes);
}

void CheckpointReader::read_row(int array, const Grid& grid, Index row,
                                std::span<double> values) const {
  if (grid.whole() != header_.cells || array >= std::ssize(header_.values_per_cell) ||
      std::ssize(values) != Index{header_.cells[0]} * header_.values_per_cell[array]) {
    refuse("its arrays are not those of this case");
  }
  const Index number = row_in_domain(grid, row);
  const std::vector<int> stored = stored_in_row(grid, row, header_.omits_solid());
  std::ranges::fill(values, 0);
  if (std::ssize(stored) != header_.cells_before(number + 1) - header_.cells_before(number)) {
    if (grid.own_rows().contains(row)) refuse("its solid is not that of this case");
    return;  // a ghost beyond the end of the box
  }
  const FileWord offset = header_bytes_ + header_.row_offset(array, number);
  std::vector<std::byte> bytes(header_bytes_ + header_.row_offset(array, number + 1) - offset);
  if (!file_.read(bytes, offset) ||
      row_checksum(bytes, header_checksum_, offset) !=
          value_at<FileWord>(&bytes[bytes.size() - sizeof(FileWord)], 0)) {
    refuse(fmt::format("it is damaged: the checksum of the row at byte {} differs", offset));
  }
  const bool single = header_.precision == Precision::float32;
  for (std::size_t first = 0, i = 0; first < values.size(); first += grid.cells[0]) {
    for (const int x : stored)
      values[first + x] =
          single ? value_at<float>(bytes.data(), i++) : value_at<double>(bytes.data(), i++);
  }
}

Field CheckpointReader::read_field(int array, const Grid& grid, int components) const {
  Field field = Field::stored_like(grid, components, header_.precision);
  const Index length = grid.cells[0];
  parallel_for(row_count(grid.cells),
               [&, values = std::vector<double>(length * components)](Index row) mutable {
                 read_row(array, grid, row, values);
                 for (int c = 0; c < components; ++c)
                   field.write_row(row, c, std::span(values).subspan(c * length));
               });
  return field;
}

void CheckpointReader::refuse(std::string_view reason) const {
  throw InputError(fmt::format("cannot restart from {}: {}", path().string(), reason));
}

}  // namespace advecta::internal
