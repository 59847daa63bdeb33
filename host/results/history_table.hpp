// Reading history.csv.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace advecta::internal {

struct Column {
  std::string name;
  std::vector<double> values;
};

/// A last row without its line end is still being written, and is left out. Throws `InputError`
/// for any other row that does not fit the header.
std::vector<Column> parse_history(std::string_view text);

}  // namespace advecta::internal
