#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace advecta::internal {
namespace {

void put(const std::filesystem::path& file, std::string_view text, int flags,
         std::uint64_t offset) {
  const OpenFile open(file, O_WRONLY | O_CREAT | flags);
  if (!open) throw_write_error(file, errno);
  open.write(std::as_bytes(std::span(text)), offset);
}

}  // namespace

OpenFile::OpenFile(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {}

OpenFile::~OpenFile() {
  if (*this) close(descriptor_);
}

bool OpenFile::read(std::span<std::byte> bytes, std::uint64_t offset) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count <= 0) return false;
    done += count;
  }
  return true;
}

void OpenFile::write(std::span<const std::byte> bytes, std::uint64_t offset) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count <= 0) throw_write_error(path_, errno);
    done += count;
  }
}

void OpenFile::sync() const {
  // Some file systems cannot sync a folder.
  if (*this && fsync(descriptor_) != 0 && errno != EINVAL) throw_write_error(path_, errno);
}

bool OpenFile::try_lock() const {
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

std::filesystem::path temporary_name(std::filesystem::path file) {
  return file += temporary_suffix;
}

void throw_write_error(const std::filesystem::path& file, int error_number) {
  std::string name = file.string();
  while (name.ends_with(temporary_suffix)) name.resize(name.size() - temporary_suffix.size());
  throw std::runtime_error(fmt::format("cannot write {}: {}", name,
                                       std::strerror(error_number != 0 ? error_number : EIO)));
}

void replace_file(const std::filesystem::path& file,
                  const std::function<void(const std::filesystem::path&)>& write) {
  const std::filesystem::path temporary = temporary_name(file);
  std::error_code error;
  try {
    write(temporary);
    std::filesystem::rename(temporary, file, error);
    if (error) throw_write_error(file, error.value());
  } catch (...) {
    std::filesystem::remove(temporary, error);
    throw;
  }
}

void write_text(const std::filesystem::path& file, std::string_view text) {
  replace_file(file, [&](const std::filesystem::path& to) { put(to, text, O_TRUNC, 0); });
}

void append_text(const std::filesystem::path& file, std::string_view text) {
  std::error_code error;
  const std::uintmax_t length = std::filesystem::file_size(file, error);
  if (error) return write_text(file, text);
  try {
    put(file, text, 0, length);
  } catch (...) {
    std::filesystem::resize_file(file, length, error);
    throw;
  }
}

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const std::size_t special = std::string_view("&<>\"'").find(c);
    if (special == std::string_view::npos) {
      // XML has no way to write a control character.
      escaped += static_cast<unsigned char>(c) < ' ' && c != '\n' ? ' ' : c;
    } else {
      escaped += std::array{"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"}.at(special);
    }
  }
  return escaped;
}

/// A spreadsheet may split a row at a semicolon, a tab or a line break, even within quotes.
std::vector<std::size_t> formula_starts(std::string_view text) {
  std::vector<std::size_t> starts;
  for (std::size_t field = 0; field < text.size();) {
    const std::size_t first = text.find_first_not_of(" \t\r\n\"'", field);
    if (first == text.npos) break;
    if (std::string_view("=+-@").find(text[first]) != text.npos) starts.push_back(first);
    field = std::min(text.find_first_of(";\t\r\n", first), text.size()) + 1;
  }
  std::ranges::reverse(starts);  // so that a change at one leaves the others in place
  return starts;
}

std::string escape_csv(std::string_view given) {
  std::string text(given);
  const std::vector<std::size_t> starts = formula_starts(text);
  if (starts.empty() && text.find_first_of(",\"\r\n") == text.npos) return text;
  for (const std::size_t start : starts) text.insert(start, 1, '\'');
  std::string escaped = "\"";
  for (const char c : text) escaped.append(c == '"' ? 2 : 1, c);
  return escaped + '"';
}

}  // namespace advecta::internal
