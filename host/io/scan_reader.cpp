// TIFF stacks and raw voxels. TIFF goes through libtiff, since VTK's reader turns pictures over.
#include <fmt/format.h>
#include <tiffio.h>

#include <algorithm>
#include <bit>
#include <cstdarg>
#include <cstring>
#include <fstream>

#include "core/error.hpp"
#include "io/image.hpp"

namespace advecta {
namespace {

int size_of(VoxelType type) {
  return std::array{1, 1, 2, 2, 4, 4, 4, 8}.at(static_cast<std::size_t>(type));
}

template <class T>
double read_as(const unsigned char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<double>(value);
}

double voxel_value(const unsigned char* bytes, VoxelType type) {
  constexpr std::array readers{
      read_as<std::uint8_t>,  read_as<std::int8_t>,  read_as<std::uint16_t>, read_as<std::int16_t>,
      read_as<std::uint32_t>, read_as<std::int32_t>, read_as<float>,         read_as<double>};
  return readers.at(static_cast<std::size_t>(type))(bytes);
}

/// While it lives, libtiff's first error is kept and nothing is printed.
class TiffErrors {
 public:
  TiffErrors() { message().clear(); }
  TiffErrors(const TiffErrors&) = delete;
  TiffErrors& operator=(const TiffErrors&) = delete;
  ~TiffErrors() {
    TIFFSetErrorHandler(errors_);
    TIFFSetWarningHandler(warnings_);
  }

  static void check(bool fine = true) {
    if (!fine || !message().empty())
      throw InputError("it is no TIFF file, or is cut short or damaged: " + message());
  }

 private:
  static std::string& message() {
    static thread_local std::string text;
    return text;
  }
  static void keep(const char* /*module*/, const char* format, va_list arguments) {
    std::array<char, 256> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    if (message().empty()) message() = text.data();
  }

  TIFFErrorHandler errors_ = TIFFSetErrorHandler(keep);
  TIFFErrorHandler warnings_ = TIFFSetWarningHandler(nullptr);
};

class TiffFile {
 public:
  explicit TiffFile(const std::filesystem::path& file)
      : tiff_(TIFFOpen(file.c_str(), "rm"), TIFFClose) {
    TiffErrors::check(tiff_ != nullptr);
    pages_ = TIFFNumberOfDirectories(tiff_.get());
    TiffErrors::check();
  }

  Index pages() const { return pages_; }
  Index width() const { return tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH); }
  Index height() const { return tag<std::uint32_t>(TIFFTAG_IMAGELENGTH); }

  /// Reads a page into plane `z`, and moves on to the next.
  void read_page(Field& field, Index z) {
    if (width() != field.cells()[0] || height() != field.cells()[1])
      throw InputError("its pages differ in size");
    if (tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL) != 1)
      throw InputError("it is in colour; save it in grey values");
    if (TIFFIsTiled(tiff_.get()) != 0) throw InputError("it is stored in tiles; save it in strips");
    const int bits = tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const VoxelType type = bits == 1 ? VoxelType::uint8 : voxel_type(bits);
    std::vector<unsigned char> line(TIFFScanlineSize(tiff_.get()));
    std::vector<double> values(width());
    for (Index y = 0; y < height(); ++y) {
      TiffErrors::check(TIFFReadScanline(tiff_.get(), line.data(), static_cast<std::uint32_t>(y)) ==
                        1);
      for (Index x = 0; x < std::ssize(values); ++x) {
        values[x] =
            bits == 1 ? (line[x / 8] >> (7 - x % 8)) & 1 : voxel_value(&line[x * bits / 8], type);
      }
      field.write_row(z * height() + y, 0, values);
    }
    TIFFReadDirectory(tiff_.get());
    TiffErrors::check();
  }

 private:
  template <class T>
  T tag(std::uint32_t name) const {
    T value = 0;
    TIFFGetFieldDefaulted(tiff_.get(), name, &value);
    return value;
  }

  VoxelType voxel_type(int bits) const {
    const int format = tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    const std::string name = fmt::format("{}{}",
                                         format == SAMPLEFORMAT_IEEEFP ? "float"
                                         : format == SAMPLEFORMAT_INT  ? "int"
                                                                       : "uint",
                                         bits);
    const auto* found = std::ranges::find(voxel_type_names, name);
    if (found == voxel_type_names.end())
      throw InputError(fmt::format("its pixels are {}; save it with 8 or 16 bits", name));
    return static_cast<VoxelType>(found - voxel_type_names.begin());
  }

  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_;
  Index pages_ = 0;
};

/// Shorter names come first, which puts slice9 before slice10.
std::vector<std::filesystem::path> tiff_files(const std::filesystem::path& path) {
  if (!std::filesystem::is_directory(path)) return {path};
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(path)) {
    const std::string ending = entry.path().extension();
    if (ending.starts_with(".tif") || ending.starts_with(".TIF")) files.push_back(entry.path());
  }
  if (files.empty()) throw InputError("the folder holds no .tif file");
  std::ranges::sort(files, {}, [](const std::filesystem::path& file) {
    return std::pair(file.native().size(), file);
  });
  return files;
}

}  // namespace

void check_image_size(const Vector<Index>& cells) {
  constexpr Index longest_side = Index{1} << 20;
  constexpr Index most_values = Index{1} << 32;
  if (std::ranges::min(cells) >= 1 && std::ranges::max(cells) <= longest_side &&
      cells[0] * cells[1] * cells[2] <= most_values)
    return;
  throw InputError(fmt::format("it has {} values; the limits are 1 to {} on a side and {} in all",
                               fmt::join(cells, " x "), longest_side, most_values));
}

Image read_tiff_stack(const std::filesystem::path& path) {
  const TiffErrors errors;
  const std::vector<std::filesystem::path> files = tiff_files(path);
  Vector<Index> size{};
  for (const std::filesystem::path& file : files) {
    const TiffFile tiff(file);
    size = {tiff.width(), tiff.height(), size[2] + tiff.pages()};
  }
  check_image_size(size);
  Field field({static_cast<int>(size[0]), static_cast<int>(size[1]), static_cast<int>(size[2])}, 1,
              Precision::float32);
  Index z = 0;
  for (const std::filesystem::path& file : files) {
    TiffFile tiff(file);
    for (Index page = 0; page < tiff.pages(); ++page) tiff.read_page(field, z++);
  }
  return {std::move(field), std::nullopt};
}

Image read_raw_voxels(const std::filesystem::path& file, const RawLayout& layout) {
  check_image_size({layout.cells[0], layout.cells[1], layout.cells[2]});
  const int size = size_of(layout.type);
  const Index needed = layout.offset.value_or(0) + cell_count(layout.cells) * size;
  const auto length = static_cast<Index>(std::filesystem::file_size(file));
  if (length < needed || (length > needed && !layout.offset)) {
    throw InputError(
        fmt::format("it has {} bytes, but {} voxels of {} after an offset of {} make {}; check "
                    "'cells', 'type' and 'offset'",
                    length, fmt::join(layout.cells, " x "),
                    voxel_type_names.at(static_cast<std::size_t>(layout.type)),
                    layout.offset.value_or(0), needed));
  }

  std::ifstream stream(file, std::ios::binary);
  stream.seekg(layout.offset.value_or(0));
  Field field(layout.cells, 1, Precision::float32);
  std::vector<unsigned char> line(Index{layout.cells[0]} * size);
  std::vector<double> values(layout.cells[0]);
  const bool swapped = layout.big_endian != (std::endian::native == std::endian::big);
  for (Index row = 0; row < row_count(layout.cells); ++row) {
    if (!stream.read(reinterpret_cast<char*>(line.data()), std::ssize(line)))
      throw InputError("it cannot be read");
    for (Index x = 0; x < std::ssize(values); ++x) {
      unsigned char* bytes = &line[x * size];
      if (swapped) std::reverse(bytes, bytes + size);
      values[x] = voxel_value(bytes, layout.type);
    }
    field.write_row(row, 0, values);
  }
  return {std::move(field), std::nullopt};
}

}  // namespace advecta
