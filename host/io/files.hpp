// Writing files so that none is ever left half written.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace advecta::internal {

/// An open file or folder. Threads may read and write different parts of it at once.
class OpenFile {
 public:
  /// `flags` are those of open(2). If that fails the object is false, and `errno` says why.
  OpenFile(std::filesystem::path path, int flags);
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile();

  explicit operator bool() const { return descriptor_ >= 0; }
  const std::filesystem::path& path() const { return path_; }

  /// False if the file ends too soon.
  bool read(std::span<std::byte> bytes, std::uint64_t offset) const;
  void write(std::span<const std::byte> bytes, std::uint64_t offset) const;
  /// Returns once the content has reached the disk.
  void sync() const;
  /// False if another process holds the lock. It ends with this object, or with the process.
  bool try_lock() const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

/// The name under which a file is written before it is whole.
std::filesystem::path temporary_name(std::filesystem::path file);

/// Has `write` fill a temporary file, then renames it to `file`. On failure the old file stays.
void replace_file(const std::filesystem::path& file,
                  const std::function<void(const std::filesystem::path&)>& write);

void write_text(const std::filesystem::path& file, std::string_view text);
/// On failure the file is left as it was.
void append_text(const std::filesystem::path& file, std::string_view text);

[[noreturn]] void throw_write_error(const std::filesystem::path& file, int error_number);

/// For XML and HTML, in attributes too.
std::string escape_markup(std::string_view text);
/// One field of a CSV file, which a spreadsheet will take for text and never for a formula.
std::string escape_csv(std::string_view given);
/// Where a spreadsheet could take a character for the start of a formula, but for an apostrophe.
std::vector<std::size_t> formula_starts(std::string_view text);

inline constexpr std::string_view temporary_suffix = ".partial";

}  // namespace advecta::internal
