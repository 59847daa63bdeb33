// JSON, with its keys in the order in which they were set.
#pragma once

#include <nlohmann/json.hpp>

namespace advecta::internal {

using Json = nlohmann::ordered_json;

/// Text that is not valid UTF-8, such as a file name, is replaced rather than refused.
inline std::string to_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

/// Throws for text that is nested deeper than any of ours, since copying that could use up the
/// stack.
inline Json parse_json(const std::string& text) {
  return Json::parse(text, [](int depth, Json::parse_event_t, const Json&) {
    if (depth > 8) throw std::out_of_range("it is nested too deep");
    return true;
  });
}

}  // namespace advecta::internal
