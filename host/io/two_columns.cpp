#include "io/two_columns.hpp"

#include <fmt/format.h>

#include <cmath>
#include <regex>
#include <utility>

#include "io/words.hpp"

namespace advecta::internal {
namespace {

std::string_view trimmed(std::string_view text, std::string_view blanks = " \t\"") {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

/// A comma divides the cells only where nothing else does, and never within quotes.
char separator_of(std::string_view line) {
  for (const char separator : {';', '\t'}) {
    if (line.find(separator) != line.npos) return separator;
  }
  static const std::regex two_words(R"( *[^ "]*\d +[-+.\d][^ ]* *)");
  return line.size() < 200 && std::regex_match(line.begin(), line.end(), two_words) ? ' ' : ',';
}

/// Empty cells at the ends of a row do not count.
void split_row(std::string_view line, char separator, std::vector<std::string_view>& cells) {
  cells.clear();
  bool is_quoted = false;
  for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] == '"') is_quoted = !is_quoted;
    if (at < line.size() && (is_quoted || line[at] != separator)) continue;
    const std::string_view cell = trimmed(line.substr(start, at - start));
    if (!cell.empty() || (!cells.empty() && separator != ' ')) cells.push_back(cell);
    start = at + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
}

bool looks_like_a_number(std::string_view cell) {
  return cell.find_first_not_of("0123456789+-.,eE") == cell.npos &&
         cell.find_first_of("0123456789") != cell.npos;
}

class RowReader {
 public:
  void add(std::string_view line, std::size_t number) {
    line_ = number;
    if (trimmed(line, " \t\",;").empty() || trimmed(line).starts_with('#')) return;
    if (table_.arguments.empty()) separator_ = separator_of(line);
    split_row(line, separator_, cells_);
    // Above the numbers, a row with words is a title or a header.
    if (table_.arguments.empty() &&
        (cells_.size() < 2 ? !has_two_numbers(line) : !looks_like_a_number(cells_[0])))
      return;
    if (cells_.size() != 2)
      refuse(fmt::format("it has {} cells, and a table has two{}", cells_.size(),
                         separator_ == ',' && cells_.size() > 2
                             ? "; with decimal commas, divide them by semicolons"
                             : ""));
    const double argument = number_in(cells_[0]);
    if (!table_.arguments.empty() && argument <= table_.arguments.back())
      refuse(fmt::format("{} comes after {}, and the first column must rise", argument,
                         table_.arguments.back()));
    if (table_.arguments.size() == most_table_rows)
      refuse(fmt::format("a table has at most {} rows", most_table_rows));
    if (table_.arguments.empty()) table_.first_line = number;
    table_.last_line = number;
    table_.arguments.push_back(argument);
    table_.values.push_back(number_in(cells_[1]));
  }

  TwoColumns finish() && {
    if (table_.arguments.size() < 2)
      throw InputError("it needs at least two rows with two numbers each");
    if (doubtful_line_ > 0 && !is_mark_certain_) {
      line_ = doubtful_line_;
      refuse("its comma could mark decimals or thousands; save the numbers with a decimal point");
    }
    return std::move(table_);
  }

 private:
  [[noreturn]] void refuse(const std::string& why) const {
    throw InputError(fmt::format("line {}: {}", line_, why));
  }

  static bool has_two_numbers(std::string_view line) {
    WordReader words(line);
    return looks_like_a_number(words.next()) && looks_like_a_number(words.next());
  }

  double number_in(std::string_view cell) {
    if (!looks_like_a_number(cell)) refuse(in_quotes(cell) + " is no number");
    std::string text(cell);
    if (const std::size_t at = text.find_first_of(".,"); at != text.npos) {
      if ((mark_ != 0 && mark_ != text[at]) || at != text.find_last_of(".,"))
        refuse("it mixes decimal points and commas, or marks thousands in " + in_quotes(cell));
      mark_ = std::exchange(text[at], '.');
      const std::string_view whole = trimmed(cell.substr(0, at), "+-");
      const bool may_mark_thousands = mark_ == ',' && separator_ != ';' && text.size() - at == 4 &&
                                      !whole.empty() && whole.size() <= 3 && whole[0] != '0';
      is_mark_certain_ = is_mark_certain_ || !may_mark_thousands;
      if (may_mark_thousands && doubtful_line_ == 0) doubtful_line_ = line_;
    }
    const std::optional<double> value = WordReader::as_number(text);
    if (!value) refuse(in_quotes(cell) + " is no number, or is out of range");
    return *value;
  }

  TwoColumns table_;
  std::vector<std::string_view> cells_;
  std::size_t line_ = 0;
  char separator_ = ',';
  char mark_ = 0;  ///< of decimals
  bool is_mark_certain_ = false;
  std::size_t doubtful_line_ = 0;
};

}  // namespace

TwoColumns read_two_columns(std::string_view text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
  RowReader rows;
  WordReader lines(text);
  for (std::size_t number = 1; !lines.rest().empty(); ++number) rows.add(lines.line(), number);
  return std::move(rows).finish();
}

}  // namespace advecta::internal
