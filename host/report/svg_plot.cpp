#include "report/svg_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/stability.hpp"
#include "io/files.hpp"

namespace advecta::internal {
namespace {

constexpr double width = 480;
constexpr double height = 340;
constexpr double left = 72;
constexpr double right = width - 16;
constexpr double top = 32;
constexpr double bottom = height - 46;

std::string label(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     escape_markup(text));
}

std::string line(double x1, double y1, double x2, double y2, std::string_view style) {
  return fmt::format(R"(<line x1="{:.1f}" y1="{:.1f}" x2="{:.1f}" y2="{:.1f}" class="{}"/>)", x1,
                     y1, x2, y2, style);
}

std::string box(double x, double y, double size, std::string_view colour) {
  return fmt::format(
      R"(<rect x="{0:.2f}" y="{1:.2f}" width="{2:.2f}" height="{2:.2f}" fill="{3}"/>)", x, y, size,
      colour);
}

std::string framed(const std::string& content, double x_middle, std::string_view x_label,
                   std::string_view y_label) {
  return fmt::format(
      R"svg(<svg viewBox="0 0 {} {}" role="img">{}{}<g transform="rotate(-90)">{}</g></svg>)svg",
      width, height, content, label(x_middle, height - 8, "middle", x_label),
      label(-(top + bottom) / 2, 14, "middle", y_label));
}

/// 1, 2 or 5 times a power of ten, giving about five intervals.
double round_tick(double range) {
  const double power = std::pow(10, std::floor(std::log10(range / 5)));
  const double ratio = range / 5 / power;
  return power * (ratio < 1.5 ? 1 : ratio < 3.5 ? 2 : 5);
}

/// Dark for strong damping, pale for hardly any, red for growth.
std::string radius_colour(double radius) {
  if (Mode{{}, {}, radius}.grows()) return "#d1242f";
  const double strength = std::clamp(1 + std::log10(std::max(1 - radius, 1e-9)) / 4, 0.0, 1.0);
  return fmt::format("hsl(212,70%,{:.0f}%)", 97 - 77 * strength);
}

}  // namespace

std::string LinePlot::svg() const {
  const auto plotted = [&](double y) {
    return logarithmic ? std::log10(std::max(std::abs(y), 1e-12)) : y;
  };
  double low = logarithmic ? plotted(curves.front().y.back()) : 0;
  double high = low;
  for (const Curve& curve : curves) {
    for (const double y : curve.y) {
      low = std::min(low, plotted(y));
      high = std::max(high, plotted(y));
    }
  }
  if (logarithmic) low = std::max(low, std::ceil(high) - 8);
  const double tick = logarithmic ? 1 : round_tick(std::max(high - low, 1e-9));
  low = tick * std::floor(low / tick);
  high = std::max(low + tick, tick * std::ceil(high / tick));
  const auto to_x = [&](double value) { return left + (right - left) * value / x.back(); };
  const auto to_y = [&](double value) {
    return bottom - (bottom - top) * (std::max(value, low) - low) / (high - low);
  };

  std::string content;
  for (auto n = std::lround(low / tick); n <= std::lround(high / tick); ++n) {
    const double y = static_cast<double>(n) * tick;
    content += line(left, to_y(y), right, to_y(y), n == 0 && !logarithmic ? "zero" : "grid") +
               label(left - 6, to_y(y) + 4, "end",
                     logarithmic ? fmt::format("1e{}", n) : fmt::format("{:.3g}", y));
  }
  for (int n = 0; n * x_tick <= x.back() + 1e-9; ++n) {
    const double at = to_x(n * x_tick);
    content += line(at, top, at, bottom, "grid") +
               label(at, bottom + 16, "middle", fmt::format("{:g}", n * x_tick));
  }
  double legend = left;
  for (const Curve& curve : curves) {
    const char* style = curve.is_baseline ? "baseline" : "curve";
    std::string points;
    for (std::size_t i = 0; i < x.size(); ++i)
      points += fmt::format("{:.1f},{:.1f} ", to_x(x[i]), to_y(plotted(curve.y[i])));
    content += fmt::format(R"(<polyline points="{}" class="{}"/>)", points, style) +
               line(legend, 14, legend + 28, 14, style) +
               label(legend + 34, 18, "start", curve.label);
    legend += 150;
  }
  return framed(content, (left + right) / 2, x_label, y_label);
}

std::string RadiusMap::svg() const {
  constexpr double side = bottom - top;
  const double cell = side / points;
  std::string content = R"(<g shape-rendering="crispEdges">)";
  for (int j = 0; j < points; ++j) {
    for (int i = 0; i < points; ++i) {
      content += box(left + i * cell, bottom - (j + 1) * cell, cell + 0.3,
                     radius_colour(radius[j * points + i]));
    }
  }
  content += "</g>";
  for (int n = 0; n < 3; ++n) {
    const char* name = std::array{"−π", "0", "π"}.at(n);
    const double along = cell / 2 + n * (side - cell) / 2;
    content += label(left + along, bottom + 16, "middle", name) +
               label(left - 6, bottom - along + 4, "end", name);
  }
  double y = top;
  for (const double value : {1.1, 0.9999, 0.999, 0.99, 0.9, 0.5}) {
    content +=
        box(left + side + 20, y, 16, radius_colour(value)) +
        label(left + side + 42, y + 13, "start", value > 1 ? "grows" : fmt::format("{}", value));
    y += 22;
  }
  return framed(content, left + side / 2, "kx", "ky");
}

}  // namespace advecta::internal
