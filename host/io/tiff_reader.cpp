// TIFF goes through libtiff, since VTK's reader turns pictures over.
#include <fmt/format.h>
#include <tiffio.h>

#include <cstdarg>

#include "advecta/error.hpp"
#include "io/tiff_stack.hpp"

namespace advecta::internal {
namespace {

/// While it lives, libtiff's last error is kept and nothing is printed.
class TiffErrors {
 public:
  TiffErrors() { message().clear(); }
  TiffErrors(const TiffErrors&) = delete;
  TiffErrors& operator=(const TiffErrors&) = delete;
  ~TiffErrors() {
    TIFFSetErrorHandler(errors_);
    TIFFSetWarningHandler(warnings_);
  }

  /// An error in a call that succeeds is one of a tag that does not matter.
  static void check(bool succeeded) {
    if (!succeeded)
      throw InputError("it is no TIFF file, or is cut short or damaged: " + message());
    message().clear();
  }
  static bool any() { return !message().empty(); }

 private:
  static std::string& message() {
    static thread_local std::string text;
    return text;
  }
  static void keep(const char* /*module*/, const char* format, va_list arguments) {
    std::array<char, 256> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    message() = text.data();
    std::ranges::replace(message(), '\n', ' ');
  }

  TIFFErrorHandler errors_ = TIFFSetErrorHandler(keep);
  TIFFErrorHandler warnings_ = TIFFSetWarningHandler(nullptr);
};

/// The page that a file is turned to.
class TiffPage {
 public:
  TiffPage(TIFF* tiff, const ImageRequest& request) : tiff_(tiff), request_(request) {
    if (tag<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG)
      TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    const int format = tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    const std::string name = fmt::format("{}{}",
                                         format == SAMPLEFORMAT_IEEEFP ? "float"
                                         : format == SAMPLEFORMAT_INT  ? "int"
                                                                       : "uint",
                                         bits_);
    type_ = find_voxel_type(name);
    if ((!type_ && (!name.starts_with('u') || bits_ < 1 || bits_ > 15)) ||
        format > SAMPLEFORMAT_VOID)
      throw InputError(fmt::format("its pixels are {}; save it with 8, 16 or 32 bits", name));

    const int photometric = tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC);
    const bool is_colour =
        samples_ >= 3 && (photometric == PHOTOMETRIC_RGB ||
                          tag<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG);
    if (photometric > PHOTOMETRIC_PALETTE && !is_colour && samples_ > 1)
      throw InputError("its colours are not RGB; save it in grey values");
    if (photometric == PHOTOMETRIC_PALETTE && !request.is_literal) read_palette();
    used_samples_ = is_colour ? Range{0, 3} : Range{0, 1};
    if (!is_colour && samples_ > 1 && !(samples_ == 2 && has_alpha())) {
      if (request.channel.value_or(samples_) >= samples_)
        throw InputError(fmt::format(
            "its pixels have {} channels; choose one with the key 'channel', from 0 to {}",
            samples_, samples_ - 1));
      used_samples_ = {*request.channel, *request.channel + 1};
    }
  }

  template <class T>
  T tag(std::uint32_t name) const {
    T value{};
    TIFFGetFieldDefaulted(tiff_, name, &value);
    return value;
  }
  Vector<Index> size() const {
    return {tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH), tag<std::uint32_t>(TIFFTAG_IMAGELENGTH),
            std::max(tag<std::uint32_t>(TIFFTAG_IMAGEDEPTH), 1U)};
  }
  int samples() const { return samples_; }
  bool has_channels() const { return samples_ > 1 || !palette_.empty(); }

  /// One of the planes that a volumetric page has.
  Field read(Index z) const {
    const Vector<int> cells = checked_image_size(size());
    // Before any memory is taken: no compression packs a plane more tightly than this.
    const double packing =
        tag<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_NONE ? 1 : 1 << 16;
    if (1.0 * cells[0] * cells[1] * bits_ / 8 > packing * static_cast<double>(file_length()))
      throw InputError(fmt::format("it is cut short or damaged: it cannot hold {} x {} pixels",
                                   cells[0], cells[1]));
    std::vector<Field> planes;
    for (Index sample = used_samples_.first; sample < used_samples_.end; ++sample) {
      const std::span out =
          planes.emplace_back(Vector<int>{cells[0], cells[1], 1}, 1, Precision::float32)
              .as<float>();
      TIFFIsTiled(tiff_) != 0 ? read_tiles(z, sample, out) : read_rows(sample, out);
    }
    return in_grey(std::move(planes));
  }

  /// Where the pages, or the planes of this one, follow its first plane with nothing in between.
  Image read_following(const std::filesystem::path& file, Index planes) const {
    if (tag<std::uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_NONE || !type_ ||
        TIFFIsTiled(tiff_) != 0 || (is_planar_ && samples_ > 1))
      throw InputError(
          fmt::format("it is cut short, or holds its {} planes in a form that advecta cannot read; "
                      "save it with a page for each",
                      planes));
    const auto offset =
        static_cast<Index>(std::min<std::uint64_t>(TIFFGetStrileOffset(tiff_, 0), Index{1} << 62));
    return read_raw_voxels(
        file,
        {{size()[0], size()[1], planes}, samples_, *type_, TIFFIsBigEndian(tiff_) != 0, offset});
  }

  /// From a plane that has all the samples.
  Field in_grey(const Field& all) const {
    std::vector<Field> planes;
    for (Index sample = used_samples_.first; sample < used_samples_.end; ++sample) {
      const std::span out = planes.emplace_back(all.alike(1, Precision::float32)).as<float>();
      for (Index n = 0; n < std::ssize(out); ++n)
        out[n] = static_cast<float>(all[n * samples_ + sample]);
    }
    return in_grey(std::move(planes));
  }

 private:
  bool has_alpha() const {
    std::uint16_t count = 0;
    std::uint16_t* kinds = nullptr;
    return TIFFGetField(tiff_, TIFFTAG_EXTRASAMPLES, &count, &kinds) == 1 && count > 0 &&
           kinds[0] != EXTRASAMPLE_UNSPECIFIED;
  }

  /// Its colours have 16 bits, unless an old program has put in 8.
  void read_palette() {
    Vector<std::uint16_t*> colours{};
    if (bits_ > 16 ||
        TIFFGetField(tiff_, TIFFTAG_COLORMAP, &colours[0], &colours[1], &colours[2]) != 1)
      return;
    const int count = 1 << bits_;
    const bool is_wide = std::ranges::any_of(
        colours, [&](const std::uint16_t* c) { return *std::max_element(c, c + count) > 255; });
    const auto level = [&](int channel, int index) -> double {
      return colours[channel][index] >> (is_wide ? 8 : 0);
    };
    for (int i = 0; i < count; ++i)
      palette_.push_back(
          static_cast<float>(value_of_colour({level(0, i), level(1, i), level(2, i)}, request_)));
  }

  Field in_grey(std::vector<Field> planes) const {
    const std::span out = planes[0].as<float>();
    for (Index n = 0; n < std::ssize(out) && planes.size() == 3; ++n)
      out[n] = static_cast<float>(value_of_colour({out[n], planes[1][n], planes[2][n]}, request_));
    for (Index n = 0; n < std::ssize(out) && !palette_.empty(); ++n)
      out[n] = palette_.at(static_cast<std::size_t>(std::max(out[n], 0.0F)));
    return std::move(planes[0]);
  }

  Index row_bytes(Index width) const {
    return (width * (is_planar_ ? 1 : samples_) * bits_ + 7) / 8;
  }

  void decode(const unsigned char* row, Index sample, std::span<float> out) const {
    for (Index x = 0; x < std::ssize(out); ++x) {
      const Index n = is_planar_ ? x : x * samples_ + sample;
      out[x] =
          static_cast<float>(type_ ? voxel_value(row + n * bits_ / 8, *type_, host_is_big_endian)
                                   : packed_value(row, n, bits_));
    }
  }

  void read_rows(Index sample, std::span<float> out) const {
    const auto [width, height, depth] = size();
    ZeroedVector<unsigned char> line(std::max<Index>(TIFFScanlineSize(tiff_), row_bytes(width)));
    for (Index y = 0; y < height; ++y) {
      TiffErrors::check(TIFFReadScanline(tiff_, line.data(), y, is_planar_ ? sample : 0) == 1 &&
                        !TiffErrors::any());
      decode(line.data(), sample, out.subspan(y * width, width));
    }
  }

  std::uint64_t file_length() const { return TIFFGetSizeProc(tiff_)(TIFFClientdata(tiff_)); }

  /// libtiff's own TIFFReadTile gives only the first plane of a deep tile.
  void read_tile(std::uint32_t number, std::span<unsigned char> out) const {
    const std::uint64_t length = TIFFGetStrileByteCount(tiff_, number);
    TiffErrors::check(length > 0 && length <= file_length());
    std::vector<unsigned char> stored(length);
    TiffErrors::check(TIFFReadRawTile(tiff_, number, stored.data(), std::ssize(stored)) ==
                          std::ssize(stored) &&
                      TIFFReadFromUserBuffer(tiff_, number, stored.data(), std::ssize(stored),
                                             out.data(), std::ssize(out)) == 1 &&
                      !TiffErrors::any());
  }

  void read_tiles(Index z, Index sample, std::span<float> out) const {
    const auto [width, height, depth] = size();
    const Vector<int> tile = checked_image_size(
        {tag<std::uint32_t>(TIFFTAG_TILEWIDTH), tag<std::uint32_t>(TIFFTAG_TILELENGTH),
         std::max(tag<std::uint32_t>(TIFFTAG_TILEDEPTH), 1U)});
    const Index pitch = row_bytes(tile[0]);
    ZeroedVector<unsigned char> bytes(
        std::max<Index>(TIFFTileSize(tiff_), pitch * tile[1] * tile[2]));
    for (Index top = 0; top < height; top += tile[1]) {
      for (Index left = 0; left < width; left += tile[0]) {
        read_tile(TIFFComputeTile(tiff_, left, top, z, is_planar_ ? sample : 0), bytes);
        for (Index y = top; y < std::min(height, top + tile[1]); ++y)
          decode(bytes.data() + (z % tile[2] * tile[1] + y - top) * pitch, sample,
                 out.subspan(y * width + left, std::min<Index>(tile[0], width - left)));
      }
    }
  }

  TIFF* tiff_;
  ImageRequest request_;
  int bits_ = tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
  int samples_ = std::max<int>(tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL), 1);
  bool is_planar_ = tag<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  std::optional<VoxelType> type_;  ///< nothing if the bits are packed
  Range used_samples_;
  std::vector<float> palette_;
};

/// The offsets of the directories, but for those of thumbnails.
std::vector<std::uint64_t> list_pages(TIFF* tiff) {
  const Index count = TIFFNumberOfDirectories(tiff);
  TiffErrors::check(count > 0 && !TiffErrors::any());
  std::vector<std::uint64_t> all;
  std::vector<std::uint64_t> pages;
  for (Index n = 0; n < count; ++n) {
    if (n > 0) TiffErrors::check(TIFFReadDirectory(tiff) == 1);
    std::uint32_t kind = 0;
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
    all.push_back(TIFFCurrentDirOffset(tiff));
    if ((kind & FILETYPE_REDUCEDIMAGE) == 0) pages.push_back(all.back());
  }
  return pages.empty() ? all : pages;
}

TiffStack stack_of(const TiffPage& page, const ImageRequest& request) {
  const char* description = page.tag<const char*>(TIFFTAG_IMAGEDESCRIPTION);
  std::array pixel{1.0 / page.tag<float>(TIFFTAG_XRESOLUTION),
                   1.0 / page.tag<float>(TIFFTAG_YRESOLUTION)};
  if (!std::isnormal(pixel[0] * pixel[1]) || pixel[0] < 0 || pixel[1] < 0) pixel = {1, 1};
  return TiffStack::described_by(description != nullptr ? description : "", pixel, page.samples(),
                                 request);
}

}  // namespace

Image read_tiff(const std::filesystem::path& file, const ImageRequest& request) {
  const TiffErrors errors;
  const std::shared_ptr<TIFF> tiff(TIFFOpen(file.c_str(), "rm"), [](TIFF* open) {
    if (open != nullptr) TIFFClose(open);
  });
  TiffErrors::check(tiff != nullptr);
  const std::vector<std::uint64_t> pages = list_pages(tiff.get());
  const auto turn_to = [tiff, pages](Index page) {
    if (TIFFCurrentDirOffset(tiff.get()) != pages[page])
      TiffErrors::check(TIFFSetSubDirectory(tiff.get(), pages[page]) == 1);
  };
  turn_to(0);
  TiffStack stack = stack_of(TiffPage(tiff.get(), {.channel = 0}), request);
  ImageRequest of_pixels = request;
  if (stack.palette_is_for_display) of_pixels.is_literal = true;
  if (stack.channels.count > 1) of_pixels.channel.reset();
  const TiffPage first(tiff.get(), of_pixels);
  const Vector<Index> size = first.size();
  const Index stored = std::ssize(pages) * checked_image_size(size)[2];

  // ImageJ writes one directory for a large stack. A file of a series may describe the whole
  // series.
  if (stack.pages < stored || (request.is_slice && stack.pages > stored)) {
    stack.channels = stack.frames = {};
    stack.slices = {stack.pages = stored};
  }
  if (stack.pages > stored && pages.size() > 1)
    throw InputError(fmt::format("it is cut short: its description has {} planes, and it holds {}",
                                 stack.pages, stored));
  const ChosenPages chosen = choose_pages(stack, request, first.has_channels());
  std::optional<Image> following;
  if (stack.pages > stored || (size[2] > 1 && TIFFIsTiled(tiff.get()) == 0))
    following = first.read_following(file, stack.pages);

  Image image{checked_image_size({size[0], size[1], chosen.slices.count})};
  image.format = first.has_channels() && !of_pixels.channel
                     ? "TIFF in colour, read as its brightness"
                     : "TIFF";
  if (stack.voxel && !request.is_literal) image.proportions = *stack.voxel;
  const auto read_stored = [=](int z) {
    const TiffErrors later_errors;
    const Index plane = chosen.first + z * chosen.slices.stride;
    if (following) return first.in_grey(following->read_plane(static_cast<int>(plane)));
    turn_to(plane / size[2]);
    const TiffPage page(tiff.get(), of_pixels);
    if (page.size() != size) throw InputError("its pages differ in size");
    return page.read(plane % size[2]);
  };
  image.read_plane = [=](int z) {
    Field plane = read_stored(z);
    if (stack.slope != 1 || stack.offset != 0) plane.rescale(stack.slope, stack.offset);
    return plane;
  };
  return image;
}

}  // namespace advecta::internal
