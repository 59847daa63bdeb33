#include "plot/slice_picture.hpp"

#include <algorithm>

#include "io/png_writer.hpp"
#include "report/svg.hpp"

namespace advecta::internal {
namespace {

constexpr Colour solid_colour{200, 200, 200};

using Palette = std::span<const Colour>;

/// From dark to light, so that it also reads in grey. These are nine samples of viridis.
constexpr std::array<Colour, 9> rising{{{68, 1, 84},
                                        {71, 45, 123},
                                        {59, 82, 139},
                                        {44, 114, 142},
                                        {33, 145, 140},
                                        {40, 174, 128},
                                        {94, 201, 98},
                                        {173, 220, 48},
                                        {253, 231, 37}}};
constexpr std::array<Colour, 5> signed_colours{
    {{10, 40, 120}, {70, 140, 220}, {255, 255, 255}, {230, 110, 70}, {120, 10, 20}}};

Colour colour_at(Palette stops, double share) {
  if (std::isnan(share)) return {255, 0, 0};
  const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const auto below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  Colour colour{};
  for (int c = 0; c < 3; ++c)
    colour[c] = std::lround(std::lerp(stops[below][c], stops[below + 1][c], place - below));
  return colour;
}

std::string raster(double x, double y, double width, double height, const std::string& url) {
  return fmt::format(
      R"(<image x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" preserveAspectRatio="none" href="{}"/>)",
      x, y, width, height, url);
}

std::string painted(const Slice& slice, const ValueRange& range, Palette palette,
                    bool fills_solid) {
  // Hatching needs several pixels for a cell.
  const int zoom =
      fills_solid ? std::max(1, (is_long(slice) ? 1000 : 400) / std::ranges::max(slice.size)) : 1;
  std::vector<Colour> pixels;
  for (int y = slice.size[1] * zoom - 1; y >= 0; --y) {
    for (int x = 0; x < slice.size[0] * zoom; ++x) {
      const int i = y / zoom * slice.size[0] + x / zoom;
      const double share =
          range.width() > 0 ? (slice.values[i] - range.least) / range.width() : 0.5;
      const bool is_grey = slice.is_solid[i] && (!fills_solid || (x + y) % 8 < 2);
      pixels.push_back(is_grey ? solid_colour : colour_at(palette, share));
    }
  }
  return png_url(pixels, slice.size[0] * zoom);
}

std::string colour_bar(double left, double top, double width, const ValueRange& range,
                       Palette palette) {
  std::vector<Colour> colours(64);
  for (std::size_t i = 0; i < colours.size(); ++i)
    colours[i] = colour_at(palette, range.width() > 0 ? i / (colours.size() - 1.0) : 0.5);
  std::string bar =
      raster(left, top, width, 10, png_url(colours, static_cast<int>(colours.size())));
  const std::array labels = range_labels(range);
  for (int i = 0; i < 3; ++i) {
    if (i == 1 || range.width() > 0)
      bar += svg::label(left + i * width / 2, top + 25, std::array{"start", "middle", "end"}.at(i),
                        labels[i]);
  }
  return bar;
}

}  // namespace

std::array<std::string, 3> range_labels(const ValueRange& range) {
  const double size = std::max(std::abs(range.least), std::abs(range.most));
  const int digits = range.width() > 0
                         ? std::clamp(static_cast<int>(std::log10(size / range.width())) + 3, 3, 9)
                         : 6;
  const auto text = [&](double share) {
    return fmt::format("{:.{}g}", std::lerp(range.least, range.most, share), digits);
  };
  return {text(0), text(0.5), text(1)};
}

std::string slice_picture(const Slice& slice, bool fills_solid, bool is_signed) {
  ValueRange range;
  for (std::size_t i = 0; i < slice.values.size(); ++i) {
    if ((fills_solid || !slice.is_solid[i]) && std::isfinite(slice.values[i]))
      range.include(slice.values[i]);
  }
  if (is_signed && !range.empty()) range = range + ValueRange{-range.most, -range.least};
  const Palette palette = is_signed ? Palette(signed_colours) : Palette(rising);
  // A very thin box is stretched, or it could not be seen.
  const double side = is_long(slice) ? 1040 : 300;
  const double aspect = std::clamp(slice.extent[1].width() / slice.extent[0].width(), 0.06, 8.0);
  const double width = side * std::min(1.0, 1 / aspect);
  const double height = side * std::min(1.0, aspect);
  constexpr double margin = 70;
  constexpr double top = 6;
  const double left = margin + (side - width) / 2;
  const double bottom = top + height;

  std::string content =
      raster(left, top, width, height, painted(slice, range, palette, fills_solid));
  const std::array across = range_labels(slice.extent[0]);
  const std::array up = range_labels(slice.extent[1]);
  const bool is_narrow = width < side / 2;
  const auto axis_name = [&](int i) { return std::string(1, "xyz"[slice.axes[i]]); };
  content += svg::label(left, bottom + 15, is_narrow ? "end" : "start", across[0]) +
             svg::label(left + width / 2, bottom + 15, "middle", axis_name(0)) +
             svg::label(left + width, bottom + 15, is_narrow ? "start" : "end", across[2]) +
             svg::label(left - 5, bottom, "end", up[0]) +
             svg::label(left - 5, top + height / 2 + 4, "end", axis_name(1)) +
             svg::label(left - 5, top + 9, "end", up[2]);
  if (!range.empty()) content += colour_bar(margin, bottom + 26, side, range, palette);
  return svg::drawing(margin + side + 4, bottom + 58, content);
}

}  // namespace advecta::internal
