// PNG and BMP pictures. VTK's readers take a file that is cut short for whole, and know no BMP of
// one bit.
#include <png.h>

#include <fstream>
#include <sstream>

#include "advecta/error.hpp"
#include "io/image.hpp"

namespace advecta::internal {
namespace {

Image image_of_picture(Field picture, const std::string& format) {
  Image image{picture.cells()};
  image.read_plane = [plane = std::move(picture)](int /*z*/) { return plane; };
  image.format = format;
  return image;
}

/// libpng's errors may not return, and an exception can pass through it.
class PngFile {
 public:
  explicit PngFile(const std::filesystem::path& file) : stream_(file, std::ios::binary) {
    if (info == nullptr) throw std::bad_alloc();
    png_set_read_fn(png, &stream_, [](png_structp reader, png_bytep to, std::size_t count) {
      auto& from = *static_cast<std::ifstream*>(png_get_io_ptr(reader));
      if (!from.read(reinterpret_cast<char*>(to), static_cast<std::streamsize>(count)))
        png_error(reader, "it ends too soon");
    });
  }
  PngFile(const PngFile&) = delete;
  PngFile& operator=(const PngFile&) = delete;
  ~PngFile() { png_destroy_read_struct(&png, &info, nullptr); }

  png_structp png = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, const char* why) {
        throw InputError(std::string("it is no PNG file, or is cut short or damaged: ") + why);
      },
      [](png_structp, const char*) {});
  png_infop info = png_create_info_struct(png);

 private:
  std::ifstream stream_;
};

}  // namespace

Image read_png(const std::filesystem::path& file, const ImageRequest& request) {
  const PngFile open(file);
  png_structp png = open.png;
  png_read_info(png, open.info);
  const Vector<int> cells = checked_image_size(
      {png_get_image_width(png, open.info), png_get_image_height(png, open.info), 1});
  if (png_get_color_type(png, open.info) == PNG_COLOR_TYPE_PALETTE) png_set_palette_to_rgb(png);
  png_set_packing(png);
  const int passes = png_set_interlace_handling(png);
  png_read_update_info(png, open.info);

  const auto pitch = static_cast<Index>(png_get_rowbytes(png, open.info));
  ZeroedVector<unsigned char> bytes(pitch * cells[1]);
  for (Index row = 0; row < Index{passes} * cells[1]; ++row)
    png_read_row(png, bytes.data() + row % cells[1] * pitch, nullptr);
  const int channels = png_get_channels(png, open.info);
  const VoxelType type =
      png_get_bit_depth(png, open.info) == 16 ? VoxelType::uint16 : VoxelType::uint8;
  Field picture(cells, 1, Precision::float32);
  const std::span out = picture.as<float>();
  for (Index n = 0; n < std::ssize(out); ++n) {
    const auto sample = [&](int c) {
      return voxel_value(bytes.data() + (n * channels + c) * size_of(type), type, true);
    };
    out[n] = static_cast<float>(
        channels < 3 ? sample(0) : value_of_colour({sample(0), sample(1), sample(2)}, request));
  }
  return image_of_picture(std::move(picture), "PNG");
}

Image read_bmp(const std::filesystem::path& file, const ImageRequest& request) {
  std::ostringstream content;
  content << std::ifstream(file, std::ios::binary).rdbuf();
  const std::string text = std::move(content).str();
  const auto bytes_at = [&](Index offset, Index count) {
    if (offset + count > std::ssize(text) || !text.starts_with("BM"))
      throw InputError("it is no BMP file, or is cut short");
    return reinterpret_cast<const unsigned char*>(text.data()) + offset;
  };
  const auto field = [&](Index offset, VoxelType type) {
    return static_cast<Index>(voxel_value(bytes_at(offset, size_of(type)), type, false));
  };
  const auto colour_at = [&](const unsigned char* bgr) {
    return value_of_colour({1.0 * bgr[2], 1.0 * bgr[1], 1.0 * bgr[0]}, request);
  };

  using enum VoxelType;
  const Index header = field(14, uint32);
  const Index height = field(22, int32);  // negative if the top row comes first
  const auto bits = static_cast<int>(field(28, uint16));
  const bool is_plain = field(30, uint32) == 0 ||
                        (bits == 32 && field(30, uint32) == 3 && field(54, uint32) == 0xff0000);
  if (header < 40 || !is_plain || (bits != 1 && bits != 4 && bits != 8 && bits != 24 && bits != 32))
    throw InputError("it is a compressed or unusual BMP; convert it to PNG or TIFF");
  const Vector<int> cells = checked_image_size({field(18, int32), std::abs(height), 1});
  const Index pitch = (Index{cells[0]} * bits + 31) / 32 * 4;
  const unsigned char* rows = bytes_at(field(10, uint32), pitch * cells[1]);

  Field picture(cells, 1, Precision::float32);
  const std::span out = picture.as<float>();
  for (Index y = 0; y < cells[1]; ++y) {
    const unsigned char* row = rows + (height < 0 ? y : cells[1] - 1 - y) * pitch;
    for (Index x = 0; x < cells[0]; ++x) {
      out[y * cells[0] + x] = static_cast<float>(colour_at(
          bits > 8
              ? row + x * bits / 8
              : bytes_at(14 + header + 4 * Index{bits == 8 ? row[x] : packed_value(row, x, bits)},
                         3)));
    }
  }
  return image_of_picture(std::move(picture), "BMP");
}

}  // namespace advecta::internal
