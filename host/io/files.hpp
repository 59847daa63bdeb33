// Writing files so that none is ever left half written.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace advecta {

/// Has `write` fill a temporary file, then renames it to `file`. On failure the old file stays.
void replace_file(const std::filesystem::path& file,
                  const std::function<void(const std::filesystem::path&)>& write);

void write_text(const std::filesystem::path& file, std::string_view text);
void append_text(const std::filesystem::path& file, std::string_view text);

[[noreturn]] void throw_write_error(const std::filesystem::path& file, int error_number);

/// For XML and HTML, in attributes too.
std::string escape_markup(std::string_view text);
/// One field of a CSV file, which a spreadsheet will take for text and never for a formula.
std::string escape_csv(std::string_view text);

inline constexpr std::string_view temporary_suffix = ".partial";

}  // namespace advecta
