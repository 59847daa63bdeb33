#include "io/tiff_stack.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "io/words.hpp"

namespace advecta::internal {
namespace {

/// The word after the first `key`.
std::string_view word_after(std::string_view text, const std::string& key) {
  const std::size_t at = text.find(key);
  return at == text.npos ? "" : WordReader(text.substr(at + key.size()), " \r\n\"'").next();
}

std::optional<double> size_after(std::string_view text, const std::string& key) {
  const std::optional<double> value = WordReader::as_number(word_after(text, key));
  return value > 0 && std::isfinite(*value) ? value : std::nullopt;
}

/// `order` has the letters C, Z and T, the fastest first.
void arrange(TiffStack& stack, std::string_view order,
             const std::array<std::optional<double>, 3>& counts) {
  stack.pages = 1;
  for (const char letter : order) {
    const std::size_t n = std::string_view("CZT").find(letter);
    if (n == std::string_view::npos) continue;
    TiffStack::Axis& axis = *std::array{&stack.channels, &stack.slices, &stack.frames}[n];
    axis = {std::clamp<Index>(as_count(counts[n].value_or(1)), 1, Index{1} << 20), stack.pages};
    stack.pages *= axis.count;
  }
}

/// ImageJ escapes what is not ASCII.
std::optional<double> micrometres_in(std::string_view unit) {
  static const std::map<std::string, double> units{
      {"\\u00c5", 1e-4}, {"angstrom", 1e-4}, {"nm", 1e-3},   {"um", 1},   {"µm", 1},
      {"\\u00b5m", 1},   {"micron", 1},      {"microns", 1}, {"mm", 1e3}, {"cm", 1e4},
      {"inch", 25400},   {"m", 1e6},         {"meter", 1e6}};
  const auto found = units.find(lowered(unit));
  return found != units.end() ? std::optional(found->second) : std::nullopt;
}

/// That of y or z, in the unit of x.
double imagej_unit(const std::string& text, const std::string& key) {
  const std::string_view common = word_after(text, "\nunit=");
  const std::string_view own = word_after(text, "\n" + key + "=");
  if (own.empty() || own == common) return 1;
  const std::optional<double> size = micrometres_in(own);
  const std::optional<double> base = micrometres_in(common);
  if (!size || !base)
    throw InputError(fmt::format("its {} {} cannot be converted to its unit {}", key,
                                 in_quotes(own), in_quotes(common)));
  return *size / *base;
}

/// ImageJ stores signed 16 bits as unsigned ones, with a straight line for their calibration.
void calibrate(const std::string& text, TiffStack& stack) {
  const std::string_view function = word_after(text, "\ncf=");
  if (function.empty()) return;
  if (function != "0")
    throw InputError("its calibration function 'cf' is no straight line; save it with 32 bits");
  stack.offset = WordReader::as_number(word_after(text, "\nc0=")).value_or(0);
  stack.slope = WordReader::as_number(word_after(text, "\nc1=")).value_or(1);
}

TiffStack of_imagej(const std::string& text, const std::array<double, 2>& pixel, bool is_heeded) {
  TiffStack stack;
  arrange(stack, "CZT",
          {size_after(text, "\nchannels="), size_after(text, "\nslices="),
           size_after(text, "\nframes=")});
  if (const Index images = as_count(size_after(text, "\nimages=").value_or(0));
      images != stack.pages)
    stack = {{}, {images}, {}, images};
  // ImageJ leaves out a spacing of one. Without a unit, nobody has said how thick a slice is.
  const bool has_unit = is_heeded && !word_after(text, "\nunit=").empty();
  stack.voxel = {
      pixel[0], pixel[1],
      size_after(text, "\nspacing=").value_or(has_unit ? 1 : std::min(pixel[0], pixel[1]))};
  if (!is_heeded) return stack;
  stack.voxel.value()[1] *= imagej_unit(text, "yunit");
  stack.voxel.value()[2] *= imagej_unit(text, "zunit");
  stack.palette_is_for_display = true;
  calibrate(text, stack);
  return stack;
}

TiffStack of_ome(const std::string& text, int samples) {
  TiffStack stack;
  const std::string_view order = word_after(text, " DimensionOrder=");
  if (order.size() != 5 || !std::ranges::is_permutation(order.substr(2), std::string_view("CZT")))
    return stack;
  arrange(stack, order,
          {size_after(text, " SizeC=").value_or(1) / samples, size_after(text, " SizeZ="),
           size_after(text, " SizeT=")});
  const auto side = [&](const std::string& axis) -> std::optional<double> {
    const std::optional<double> size = size_after(text, " PhysicalSize" + axis + "=");
    const std::string_view unit = word_after(text, " PhysicalSize" + axis + "Unit=");
    if (!size) return std::nullopt;
    return *size * micrometres_in(unit).value_or(1);
  };
  if (const std::optional<double> x = side("X"))
    stack.voxel = {*x, side("Y").value_or(*x), side("Z").value_or(*x)};
  return stack;
}

/// tifffile gives the shape of the array. The last axis before those of a page is z, unless it has
/// another name.
TiffStack of_array(const std::string& text, int samples) {
  const std::size_t start = text.find('[');
  std::vector<double> shape;
  WordReader words(std::string_view(text).substr(start, text.find(']') - start), "[, ");
  while (const std::optional<double> size = WordReader::as_number(words.next()))
    shape.push_back(*size);
  const Index leading = std::ssize(shape) - (samples > 1 ? 3 : 2);
  TiffStack stack;
  if (leading < 1 || leading > 3) return stack;
  std::string axes(word_after(text, "\"axes\":").substr(0, leading));
  if (std::ssize(axes) != leading || axes.find_first_not_of("CZT") != axes.npos)
    axes = std::string("TCZ").substr(3 - leading);
  std::array<std::optional<double>, 3> counts;
  for (Index i = 0; i < leading; ++i) counts.at(std::string_view("CZT").find(axes[i])) = shape[i];
  arrange(stack, std::string(axes.rbegin(), axes.rend()), counts);
  return stack;
}

}  // namespace

TiffStack TiffStack::described_by(const std::string& description,
                                  const std::array<double, 2>& pixel, int samples,
                                  const ImageRequest& request) {
  if (description.starts_with("ImageJ="))
    return of_imagej(description, pixel, !request.follows_release_2);
  if (description.find("<OME") != std::string::npos) return of_ome(description, samples);
  TiffStack stack =
      description.starts_with("{\"shape\": [") ? of_array(description, samples) : TiffStack{};
  stack.voxel = {pixel[0], pixel[1], std::min(pixel[0], pixel[1])};
  return stack;
}

ChosenPages choose_pages(const TiffStack& stack, const ImageRequest& request,
                         bool pixels_have_channels) {
  // Programs often call the one axis of a plain stack its frames, or its channels.
  if (stack.slices.count == 1 && !request.frame && !request.channel) {
    constexpr Index most_colours = 4;
    if (stack.channels.count == 1) return {0, stack.frames};
    if (stack.frames.count == 1 && stack.channels.count > most_colours) return {0, stack.channels};
  }
  const std::optional<Index> channel =
      pixels_have_channels && stack.channels.count == 1 ? 0 : request.channel;
  std::string needs;
  const auto offset = [&](const TiffStack::Axis& axis, std::optional<Index> wanted,
                          const char* key) {
    if (wanted ? *wanted >= axis.count : axis.count > 1)
      needs +=
          fmt::format("{}'{}', from 0 to {}", needs.empty() ? "" : ", and ", key, axis.count - 1);
    return wanted.value_or(0) < axis.count ? wanted.value_or(0) * axis.stride : 0;
  };
  Index first = offset(stack.channels, channel, "channel");
  first += offset(stack.frames, request.frame, "frame");
  if (needs.empty()) return {first, stack.slices};
  throw InputError(
      fmt::format("it has {} channels, {} slices and {} frames; choose a volume with the key {}",
                  stack.channels.count, stack.slices.count, stack.frames.count, needs));
}

}  // namespace advecta::internal
