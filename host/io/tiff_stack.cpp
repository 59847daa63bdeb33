#include "io/tiff_stack.hpp"

#include <fmt/format.h>

#include <cmath>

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

TiffStack of_imagej(const std::string& text, const std::array<double, 2>& pixel) {
  TiffStack stack;
  arrange(stack, "CZT",
          {size_after(text, "\nchannels="), size_after(text, "\nslices="),
           size_after(text, "\nframes=")});
  if (const Index images = as_count(size_after(text, "\nimages=").value_or(0));
      images != stack.pages)
    stack = {{}, {images}, {}, images};
  // Without a spacing, nobody has said how thick a slice is.
  stack.voxel = {pixel[0], pixel[1],
                 size_after(text, "\nspacing=").value_or(std::min(pixel[0], pixel[1]))};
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
    return *size * (unit == "nm"   ? 1e-3
                    : unit == "mm" ? 1e3
                    : unit == "cm" ? 1e4
                    : unit == "m"  ? 1e6
                                   : 1);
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
                                  const std::array<double, 2>& pixel, int samples) {
  if (description.starts_with("ImageJ=")) return of_imagej(description, pixel);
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
