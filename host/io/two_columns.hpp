// Two columns of numbers, as spreadsheets and loggers save them.
#pragma once

#include <string_view>
#include <vector>

namespace advecta::internal {

inline constexpr std::size_t most_table_rows = 10'000'000;

struct TwoColumns {
  std::vector<double> arguments;  ///< they rise
  std::vector<double> values;
  std::size_t first_line = 0;
  std::size_t last_line = 0;
};

/// Throws `InputError` with the line, if anything is wrong or could be read in two ways.
TwoColumns read_two_columns(std::string_view text);

}  // namespace advecta::internal
