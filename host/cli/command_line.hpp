// From the program's arguments to one of its commands.
#pragma once

#include "parallel/ranks.hpp"

namespace advecta::internal::cli {

/// Returns the exit code, or throws.
int execute(std::span<char*> arguments, Ranks& ranks);

}  // namespace advecta::internal::cli
