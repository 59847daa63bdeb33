// The kinds of number that a binary file may hold.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

namespace advecta::internal {

enum class VoxelType { uint8, int8, uint16, int16, uint32, int32, float32, float64, uint64, int64 };
inline constexpr std::array voxel_type_names{"uint8", "int8",    "uint16",  "int16",  "uint32",
                                             "int32", "float32", "float64", "uint64", "int64"};

inline int size_of(VoxelType type) {
  return std::array{1, 1, 2, 2, 4, 4, 4, 8, 8, 8}.at(static_cast<std::size_t>(type));
}

/// By one of the names above, or by that of its type in C.
inline std::optional<VoxelType> find_voxel_type(std::string_view name) {
  constexpr std::array in_c{"uchar", "char",  "ushort", "short",     "uint",
                            "int",   "float", "double", "ulonglong", "longlong"};
  for (std::size_t i = 0; i < in_c.size(); ++i) {
    if (name == voxel_type_names[i] || name == in_c[i]) return static_cast<VoxelType>(i);
  }
  return std::nullopt;
}

inline constexpr bool host_is_big_endian = std::endian::native == std::endian::big;

template <class T>
double read_as(const void* from, bool big_endian) {
  std::array<unsigned char, sizeof(T)> bytes;
  std::memcpy(bytes.data(), from, sizeof(T));
  if (big_endian != host_is_big_endian) std::ranges::reverse(bytes);
  return static_cast<double>(std::bit_cast<T>(bytes));
}

inline double voxel_value(const void* from, VoxelType type, bool big_endian) {
  constexpr std::array readers{
      read_as<std::uint8_t>,  read_as<std::int8_t>,  read_as<std::uint16_t>, read_as<std::int16_t>,
      read_as<std::uint32_t>, read_as<std::int32_t>, read_as<float>,         read_as<double>,
      read_as<std::uint64_t>, read_as<std::int64_t>};
  return readers[static_cast<std::size_t>(type)](from, big_endian);
}

/// The n-th of some numbers of `bits` bits each, which are packed with their highest bit first.
inline unsigned packed_value(const unsigned char* bytes, std::int64_t n, int bits) {
  unsigned value = 0;
  for (std::int64_t bit = n * bits; bit < (n + 1) * bits; ++bit)
    value = 2 * value + (bytes[bit / 8] >> (7 - bit % 8) & 1U);
  return value;
}

}  // namespace advecta::internal
