// News of work that takes a while.
#pragma once

#include <functional>
#include <string>

namespace advecta::internal {

/// Takes a line for the user. It may be empty.
using Notice = std::function<void(const std::string& line)>;

}  // namespace advecta::internal
