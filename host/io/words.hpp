// Reading the text in other programs' files.
#pragma once

#include <algorithm>
#include <charconv>
#include <optional>
#include <string>

#include "advecta/error.hpp"

namespace advecta::internal {

inline std::string lowered(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

/// For a message of one line.
inline std::string in_quotes(std::string_view text) {
  std::string result(text.substr(0, 40));
  std::ranges::replace_if(
      result, [](char c) { return c < ' ' || c > '~'; }, '?');
  return "'" + result + "'";
}

/// Takes words and lines off a text, which must outlive it. Lines may end in LF, CR or both.
class WordReader {
 public:
  explicit WordReader(std::string_view text, std::string_view separators = " \t\r\n")
      : rest_(text), separators_(separators) {}

  std::string_view rest() const { return rest_; }

  /// Empty at the end.
  std::string_view next() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(separators_), rest_.size()));
    return take(rest_.find_first_of(separators_));
  }

  /// What is left of the present one.
  std::string_view line() {
    const std::string_view result = take(rest_.find_first_of("\r\n"));
    take(rest_.starts_with("\r\n") ? 2 : 1);
    return result;
  }

  double number() {
    const std::string_view word = next();
    if (const std::optional<double> value = as_number(word)) return *value;
    throw InputError(word.empty() ? "it is cut short, where a number should be"
                                  : "it is damaged: it has " + in_quotes(word) +
                                        " where a number should be");
  }

  static std::optional<double> as_number(std::string_view word) {
    if (word.starts_with('+')) word.remove_prefix(1);
    double value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    return error == std::errc{} && end == word.data() + word.size() ? std::optional(value)
                                                                    : std::nullopt;
  }

 private:
  std::string_view take(std::size_t count) {
    const std::string_view first = rest_.substr(0, count);
    rest_.remove_prefix(first.size());
    return first;
  }

  std::string_view rest_;
  std::string_view separators_;
};

/// A count from a header. Any larger one is past all limits, and is cut to one that is too.
inline std::int64_t as_count(double value) {
  return value >= 0 ? static_cast<std::int64_t>(std::min(value, 0x1p40)) : -1;
}

}  // namespace advecta::internal
