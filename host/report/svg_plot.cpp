#include "report/svg_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/stability.hpp"
#include "core/value_range.hpp"
#include "report/svg.hpp"

namespace advecta::internal {
namespace {

constexpr double width = 480;
constexpr double height = 340;
constexpr double left = 88;
constexpr double right = width - 28;
constexpr double top = 12;
constexpr double bottom = height - 46;

using svg::box;
using svg::label;
using svg::line;

std::string framed(const std::string& content, double x_middle, std::string_view x_label,
                   std::string_view y_label) {
  return svg::drawing(width, height,
                      content + label(x_middle, height - 8, "middle", x_label) +
                          svg::upright_label(14, (top + bottom) / 2, y_label));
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

/// Once the colours are used up, they come again dashed.
std::string pen_of(const Curve& curve, std::size_t number) {
  constexpr std::array colours{"#0969da", "#d1570d", "#1a7f37", "#a23ec4", "#0e9aa7", "#9a6700"};
  const bool is_dashed = curve.is_baseline || number / colours.size() % 2 == 1;
  return fmt::format(R"(style="color:{}"{})",
                     curve.is_baseline ? "#6e7781" : colours.at(number % colours.size()),
                     is_dashed ? R"( class="dashed")" : "");
}

/// Of a long curve, the lowest and the highest point of each stretch, so that no peak is lost.
std::vector<std::size_t> points_to_draw(const std::vector<double>& y) {
  const std::size_t stretch = y.size() / 500 + 1;
  std::vector<std::size_t> points;
  for (std::size_t first = 0; first < y.size(); first += stretch) {
    const auto [low, high] =
        std::minmax_element(y.begin() + first, y.begin() + std::min(first + stretch, y.size()));
    points.push_back(std::min(low, high) - y.begin());
    if (low != high) points.push_back(std::max(low, high) - y.begin());
  }
  std::erase_if(points, [&](std::size_t i) { return !std::isfinite(y[i]); });
  return points;
}

/// Calls `draw(value)` for the multiples of `tick` in a range.
template <class Draw>
void for_each_tick(const ValueRange& range, double tick, Draw draw) {
  const double first = std::ceil(range.least / tick - 1e-9);
  for (int n = 0; n < 20 && first + n <= range.most / tick + 1e-9; ++n) draw((first + n) * tick);
}

}  // namespace

std::string LinePlot::html() const {
  const auto plotted = [&](double y) {
    return logarithmic ? std::log10(std::max(std::abs(y), 1e-12)) : y;
  };
  ValueRange ys;
  for (const Curve& curve : curves) {
    for (const std::size_t i : points_to_draw(curve.y)) ys.include(plotted(curve.y[i]));
  }
  if (ys.empty()) ys = {0, 0};
  // Zero is shown unless that would flatten the curves. What is only rounding stays flat.
  const double size = std::max(-ys.least, ys.most);
  if (!logarithmic && (ys.width() > size / 3 || ys.width() < 1e-6 * size)) ys.include(0);
  if (logarithmic) ys.least = std::max(ys.least, std::ceil(ys.most) - 8);
  const double tick =
      logarithmic || ys.width() < 1e-300 ? 1 : round_tick(std::max(ys.width(), least_range));
  // An excess that cannot be seen adds no further tick.
  ys.least = tick * std::floor(ys.least / tick + 1e-3);
  ys.most = std::max(ys.least + tick, tick * std::ceil(ys.most / tick - 1e-3));
  ValueRange xs{x.front() < x.back() / 4 ? 0 : x.front(), x.back()};
  if (!(xs.width() > 0)) xs = {0, xs.most > 0 ? 2 * xs.most : 1};
  const auto to_x = [&](double value) {
    return left + (right - left) * (value - xs.least) / xs.width();
  };
  const auto to_y = [&](double value) {
    return bottom - (bottom - top) * (std::max(value, ys.least) - ys.least) / ys.width();
  };

  std::string content;
  for_each_tick(ys, tick, [&](double y) {
    content += line(left, to_y(y), right, to_y(y), y == 0 && !logarithmic ? "zero" : "grid") +
               label(left - 6, to_y(y) + 4, "end",
                     logarithmic ? fmt::format("1e{:.0f}", y) : fmt::format("{:.8g}", y));
  });
  for_each_tick(xs, x_tick > 0 ? x_tick : round_tick(xs.width()), [&](double value) {
    content += line(to_x(value), top, to_x(value), bottom, "grid") +
               label(to_x(value), bottom + 16, "middle", fmt::format("{:g}", value));
  });
  std::string legend;
  for (std::size_t number = 0; number < curves.size(); ++number) {
    const Curve& curve = curves[number];
    std::string points;
    for (const std::size_t i : points_to_draw(curve.y))
      points += fmt::format("{:.1f},{:.1f} ", to_x(x[i]), to_y(plotted(curve.y[i])));
    if (std::ranges::count(points, ',') == 1) points += points;  // which draws a dot
    content += fmt::format(R"(<polyline points="{}" {}/>)", points, pen_of(curve, number));
    legend +=
        fmt::format("<span><i {}></i>{}</span>", pen_of(curve, number), escape_markup(curve.label));
  }
  return fmt::format(R"({}<div class="legend">{}</div>)",
                     framed(content, (left + right) / 2, x_label, y_label), legend);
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
