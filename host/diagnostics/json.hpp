// JSON, with its keys in the order in which they were set.
#pragma once

#include <nlohmann/json.hpp>

namespace advecta::internal {

using Json = nlohmann::ordered_json;

/// Text that is not valid UTF-8, such as a file name, is replaced rather than refused.
inline std::string to_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace advecta::internal
