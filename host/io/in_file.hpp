// An error in one of the files of a folder names it.
#pragma once

#include <filesystem>

#include "advecta/error.hpp"

namespace advecta::internal {

template <class Read>
auto in_file(const std::filesystem::path& file, Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(file.filename().string() + ": " + error.what());
  }
}

}  // namespace advecta::internal
