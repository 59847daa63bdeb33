#include "results/history_table.hpp"

#include <fmt/format.h>

#include <charconv>

#include "advecta/error.hpp"
#include "io/files.hpp"

namespace advecta::internal {
namespace {

/// Takes a row off the text. It is empty if no whole row is left.
std::vector<std::string> take_row(std::string_view& text) {
  std::vector<std::string> cells(1);
  bool is_quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '"') {
      is_quoted = !is_quoted;
      if (is_quoted && i > 0 && text[i - 1] == '"') cells.back() += c;
    } else if (c == ',' && !is_quoted) {
      cells.emplace_back();
    } else if (c == '\n' && !is_quoted) {
      text.remove_prefix(i + 1);
      return cells;
    } else if (c != '\r' || is_quoted) {
      cells.back() += c;
    }
  }
  return {};
}

/// Undoes the apostrophes of `escape_csv`.
std::string as_name(std::string cell) {
  for (const std::size_t start : formula_starts(cell)) {
    if (start > 0 && cell[start - 1] == '\'') cell.erase(start - 1, 1);
  }
  return cell;
}

}  // namespace

std::vector<Column> parse_history(std::string_view text) {
  std::vector<Column> columns;
  for (const std::string& cell : take_row(text)) columns.push_back({as_name(cell), {}});
  if (columns.empty()) return {};
  if (columns.size() < 2 || columns[1].name != "time")
    throw InputError("it does not start with the columns step and time");
  for (std::vector<std::string> row; !(row = take_row(text)).empty();) {
    const std::size_t number = columns.front().values.size() + 1;
    if (row.size() != columns.size())
      throw InputError(fmt::format("its row {} has {} values for {} columns", number, row.size(),
                                   columns.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      const char* end = row[i].data() + row[i].size();
      const auto read = std::from_chars(row[i].data(), end, columns[i].values.emplace_back());
      if (read.ptr != end || row[i].empty())
        throw InputError(fmt::format("its row {} has no number for {}", number, columns[i].name));
    }
  }
  return columns;
}

}  // namespace advecta::internal
