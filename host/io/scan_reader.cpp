// TIFF stacks and raw voxels. TIFF goes through libtiff, since VTK's reader turns pictures over.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tiffio.h>

#include <algorithm>
#include <bit>
#include <cstdarg>
#include <cstring>
#include <fstream>

#include <utility>
#include "advecta/error.hpp"
#include "io/image.hpp"

namespace advecta::internal {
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

  void turn_to(Index page) {
    const Index current = TIFFCurrentDirectory(tiff_.get());
    if (page == current) return;
    TiffErrors::check(1 == (page == current + 1
                                ? TIFFReadDirectory(tiff_.get())
                                : TIFFSetDirectory(tiff_.get(), static_cast<tdir_t>(page))));
  }

  /// Calls `use(y, values)` for each row of the page, which must have the size of `cells`.
  template <class Use>
  void read_page(const Vector<int>& cells, Use use) {
    if (width() != cells[0] || height() != cells[1]) throw InputError("its pages differ in size");
    if (tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL) != 1)
      throw InputError("it is in colour; save it in grey values");
    if (TIFFIsTiled(tiff_.get()) != 0) throw InputError("it is stored in tiles; save it in strips");
    const int bits = tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const VoxelType type = bits == 1 ? VoxelType::uint8 : voxel_type(bits);
    std::vector<unsigned char> line(
        std::max<Index>(TIFFScanlineSize(tiff_.get()), (width() * bits + 7) / 8));
    std::vector<double> values(width());
    for (Index y = 0; y < height(); ++y) {
      TiffErrors::check(TIFFReadScanline(tiff_.get(), line.data(), static_cast<std::uint32_t>(y)) ==
                        1);
      for (Index x = 0; x < std::ssize(values); ++x) {
        values[x] =
            bits == 1 ? (line[x / 8] >> (7 - x % 8)) & 1 : voxel_value(&line[x * bits / 8], type);
      }
      use(y, values);
    }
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

Field read_raw_plane(const std::filesystem::path& file, const RawLayout& layout, int z) {
  const int size = size_of(layout.type);
  Field plane({layout.cells[0], layout.cells[1], 1}, 1, Precision::float32);
  std::ifstream stream(file, std::ios::binary);
  stream.seekg(layout.offset.value_or(0) + z * plane.size() * size);
  std::vector<unsigned char> line(Index{layout.cells[0]} * size);
  std::vector<double> values(layout.cells[0]);
  const bool swapped = layout.big_endian != (std::endian::native == std::endian::big);
  for (Index y = 0; y < layout.cells[1]; ++y) {
    if (!stream.read(reinterpret_cast<char*>(line.data()), std::ssize(line)))
      throw InputError("it cannot be read");
    for (Index x = 0; x < std::ssize(values); ++x) {
      unsigned char* bytes = &line[x * size];
      if (swapped) std::reverse(bytes, bytes + size);
      values[x] = voxel_value(bytes, layout.type);
    }
    plane.write_row(y, 0, values);
  }
  return plane;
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
  std::vector<std::pair<std::size_t, Index>> planes;  // file and page
  Vector<int> cells{};
  for (std::size_t file = 0; file < files.size(); ++file) {
    TiffFile tiff(files[file]);
    check_image_size({tiff.width(), tiff.height(), std::ssize(planes) + tiff.pages()});
    if (file == 0) cells = {static_cast<int>(tiff.width()), static_cast<int>(tiff.height()), 1};
    for (Index page = 0; page < tiff.pages(); ++page) {
      tiff.turn_to(page);
      tiff.read_page(cells, [](Index, std::span<const double>) {});
      planes.emplace_back(file, page);
    }
  }
  auto read_plane = [=, open = std::shared_ptr<TiffFile>(),
                     open_file = files.size()](int z) mutable {
    const TiffErrors later_errors;
    const auto [file, page] = planes[z];
    if (std::exchange(open_file, file) != file) open = std::make_shared<TiffFile>(files[file]);
    Field plane(cells, 1, Precision::float32);
    open->turn_to(page);
    open->read_page(cells,
                    [&](Index y, std::span<const double> row) { plane.write_row(y, 0, row); });
    return plane;
  };
  return {{cells[0], cells[1], static_cast<int>(planes.size())}, 1, read_plane, std::nullopt};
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

  return {layout.cells, 1, [=](int z) { return read_raw_plane(file, layout, z); }, std::nullopt};
}

}  // namespace advecta::internal
