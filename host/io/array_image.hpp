// An array of numpy's, in a file or in memory.
#pragma once

#include <memory>

#include "io/image.hpp"

namespace advecta::internal {

struct StridedArray {
  std::shared_ptr<const char> first;  ///< it keeps the values alive
  std::vector<Index> shape;
  std::vector<Index> strides;  ///< in bytes
  VoxelType type = VoxelType::uint8;
  bool big_endian = host_is_big_endian;
};

/// It is indexed [x, y, z], with the component of a vector last. Throws `InputError` for any other
/// shape.
Image image_of_array(const StridedArray& array, bool is_vector);

}  // namespace advecta::internal
