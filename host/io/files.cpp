#include "io/files.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace advecta {
namespace {

void put(const std::filesystem::path& file, std::string_view text, std::ios::openmode mode) {
  errno = 0;
  std::ofstream stream(file, std::ios::binary | mode);
  stream << text;
  stream.close();
  if (!stream) throw_write_error(file, errno);
}

}  // namespace

void throw_write_error(const std::filesystem::path& file, int error_number) {
  std::string name = file.string();
  if (name.ends_with(temporary_suffix)) name.resize(name.size() - temporary_suffix.size());
  throw std::runtime_error(fmt::format("cannot write {}: {}", name,
                                       std::strerror(error_number != 0 ? error_number : EIO)));
}

void replace_file(const std::filesystem::path& file,
                  const std::function<void(const std::filesystem::path&)>& write) {
  std::filesystem::path temporary = file;
  temporary += temporary_suffix;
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
  replace_file(file, [&](const std::filesystem::path& to) { put(to, text, std::ios::trunc); });
}

void append_text(const std::filesystem::path& file, std::string_view text) {
  put(file, text, std::ios::app);
}

std::string escape_markup(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const std::size_t special = std::string_view("&<>\"'").find(c);
    if (special == std::string_view::npos) {
      escaped += c;
    } else {
      escaped += std::array{"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"}.at(special);
    }
  }
  return escaped;
}

std::string escape_csv(std::string_view text) {
  const bool formula = text.find_first_of("=+-@") == 0;
  if (!formula && text.find_first_of(",\"\r\n") == std::string_view::npos) return std::string(text);
  std::string escaped = formula ? "\"'" : "\"";
  for (const char c : text) escaped.append(c == '"' ? 2 : 1, c);
  return escaped + '"';
}

}  // namespace advecta
