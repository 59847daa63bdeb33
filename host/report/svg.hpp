// Elements of inline SVG.
#pragma once

#include <fmt/format.h>

#include <cmath>

#include "io/files.hpp"

namespace advecta::internal::svg {

inline std::string label(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     escape_markup(text));
}

/// Written upwards, with its middle at (x, y).
inline std::string upright_label(double x, double y, std::string_view text) {
  return fmt::format(R"svg(<g transform="rotate(-90)">{}</g>)svg", label(-y, x, "middle", text));
}

inline std::string line(double x1, double y1, double x2, double y2, std::string_view style) {
  return fmt::format(R"(<line x1="{:.1f}" y1="{:.1f}" x2="{:.1f}" y2="{:.1f}" class="{}"/>)", x1,
                     y1, x2, y2, style);
}

inline std::string box(double x, double y, double size, std::string_view colour) {
  return fmt::format(
      R"(<rect x="{0:.2f}" y="{1:.2f}" width="{2:.2f}" height="{2:.2f}" fill="{3}"/>)", x, y, size,
      colour);
}

inline std::string drawing(double width, double height, std::string_view content) {
  return fmt::format(R"(<svg viewBox="0 0 {:.0f} {:.0f}" role="img">{}</svg>)", width, height,
                     content);
}

}  // namespace advecta::internal::svg
