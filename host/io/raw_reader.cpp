// Voxels that lie one after another, and what all readers of images share.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <zlib.h>

#include <cmath>
#include <fstream>

#include "advecta/error.hpp"
#include "io/image.hpp"

namespace advecta::internal {
namespace {

/// To go back in compressed data, it starts again. If it has to do that often, it keeps the rows.
class VoxelStream {
 public:
  VoxelStream(const std::filesystem::path& file, const RawLayout& layout)
      : file_(file, std::ios::binary), layout_(layout) {
    constexpr int either_header = 32 + MAX_WBITS;
    if (inflateInit2(&zlib_, either_header) != Z_OK) throw std::bad_alloc();
    file_.seekg(layout.offset);
  }
  VoxelStream(const VoxelStream&) = delete;
  VoxelStream& operator=(const VoxelStream&) = delete;
  ~VoxelStream() { inflateEnd(&zlib_); }

  void read_row(Index row, std::span<char> bytes) {
    if (!layout_.is_compressed) {
      if (row != next_row_) file_.seekg(layout_.offset + row * std::ssize(bytes));
      if (!file_.read(bytes.data(), std::ssize(bytes))) throw InputError("it cannot be read");
      next_row_ = row + 1;
      return;
    }
    const Index first = row * std::ssize(bytes);
    if (row < next_row_ && rewinds_ <= most_rewinds) {
      ++rewinds_;
      inflateReset(&zlib_);
      zlib_.avail_in = next_row_ = 0;
      file_.clear();
      file_.seekg(layout_.offset);
    }
    for (; next_row_ <= row; ++next_row_) {
      for (Index left = next_row_ == 0 ? layout_.packed_header : 0; left > 0;
           left -= std::ssize(bytes))
        unpack(bytes.first(std::min(left, std::ssize(bytes))));
      unpack(bytes);
      if (rewinds_ > most_rewinds) kept_.insert(kept_.end(), bytes.begin(), bytes.end());
    }
    if (!kept_.empty()) std::copy_n(kept_.begin() + first, bytes.size(), bytes.begin());
  }

 private:
  void unpack(std::span<char> bytes) {
    zlib_.next_out = reinterpret_cast<Bytef*>(bytes.data());
    zlib_.avail_out = static_cast<uInt>(bytes.size());
    while (zlib_.avail_out > 0) {
      if (zlib_.avail_in == 0) {
        zlib_.next_in = reinterpret_cast<Bytef*>(packed_.data());
        zlib_.avail_in =
            static_cast<uInt>(file_.read(packed_.data(), std::ssize(packed_)).gcount());
      }
      const int status = inflate(&zlib_, Z_NO_FLUSH);
      if (status == Z_STREAM_END) inflateReset(&zlib_);  // gzip may have several members
      if (status != Z_OK && status != Z_STREAM_END)
        throw InputError("it is cut short or damaged: its compressed voxels cannot be unpacked");
    }
  }

  std::ifstream file_;
  RawLayout layout_;
  static constexpr int most_rewinds = 8;
  Index next_row_ = 0;
  int rewinds_ = 0;
  std::vector<char> kept_;
  z_stream zlib_{};
  std::array<char, 1 << 16> packed_{};
};

}  // namespace

Vector<int> checked_image_size(const Vector<Index>& cells) {
  constexpr Index longest_side = Index{1} << 20;
  constexpr Index most_values = Index{1} << 32;
  if (std::ranges::min(cells) >= 1 && std::ranges::max(cells) <= longest_side &&
      cells[0] * cells[1] * cells[2] <= most_values)
    return {static_cast<int>(cells[0]), static_cast<int>(cells[1]), static_cast<int>(cells[2])};
  throw InputError(fmt::format("it has {} values; the limits are 1 to {} on a side and {} in all",
                               fmt::join(cells, " x "), longest_side, most_values));
}

double value_of_colour(const Vector<double>& colour, const ImageRequest& request) {
  if (request.channel > 2)
    throw InputError("it has the channels 0 to 2, which are red, green and blue");
  if (request.channel) return colour[*request.channel];
  if (colour[0] == colour[1] && colour[1] == colour[2]) return colour[0];
  const double brightness = dot(colour, Vector<double>{0.299, 0.587, 0.114});
  return std::ranges::max(colour) > 1 ? std::round(brightness) : brightness;
}

Index RawLayout::bytes() const {
  return cell_count(checked_image_size(cells)) * components * size_of(type);
}

Image read_raw_voxels(const std::filesystem::path& file, const RawLayout& layout) {
  const Index length = static_cast<Index>(std::filesystem::file_size(file)) - layout.offset;
  constexpr Index best_compression = 1100;
  if (layout.offset < 0 ||
      length * (layout.is_compressed ? best_compression : 1) < layout.bytes()) {
    throw InputError(fmt::format("it is cut short: {} voxels of {} take {} bytes, and it holds {}",
                                 fmt::join(layout.cells, " x "),
                                 voxel_type_names.at(static_cast<std::size_t>(layout.type)),
                                 layout.bytes(), std::max<Index>(length, 0)));
  }
  Image image{checked_image_size(layout.cells), layout.components};
  image.read_plane = [layout, cells = image.cells,
                      stream = std::make_shared<VoxelStream>(file, layout)](int z) {
    Field plane({cells[0], cells[1], 1}, layout.components,
                layout.type == VoxelType::float64 ? Precision::float64 : Precision::float32);
    const Index count = Index{cells[0]} * layout.components;
    const int size = size_of(layout.type);
    std::vector<char> line(count * size);
    plane.visit([&]<class Real>(std::span<Real> out) {
      for (Index y = 0; y < cells[1]; ++y) {
        stream->read_row(Index{z} * cells[1] + y, line);
        for (Index n = 0; n < count; ++n)
          out[y * count + n] =
              static_cast<Real>(voxel_value(&line[n * size], layout.type, layout.big_endian));
      }
    });
    return plane;
  };
  image.format = "raw voxels";
  return image;
}

}  // namespace advecta::internal
