// A picture as a URL that holds it, for a page that needs no other file.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>

namespace advecta::internal {

using Colour = std::array<std::uint8_t, 3>;

/// The rows run from the top down.
std::string png_url(std::span<const Colour> pixels, int width);

}  // namespace advecta::internal
