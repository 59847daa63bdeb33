// The CUDA back end, as the rest of the program sees it: nothing here needs the toolkit.
#pragma once

#include <string>
#include <vector>

#include "advecta/internal/kernel/device.hpp"

namespace advecta::internal::cuda {

using GpuIdentity = std::array<char, 16>;

struct Gpu {
  std::string name;
  int major = 0;
  int minor = 0;
  Index memory_bytes = 0;
  Index resident_threads = 0;
  GpuIdentity identity{};  ///< its UUID, since each rank may see its own card under the same number
  std::string why_unusable;  ///< empty unless it is too old for this build
};

struct Survey {
  bool built = false;
  std::vector<Gpu> gpus;
  std::string why_none;
  /// A driver is installed, so the user may expect a GPU even if none can be reached.
  bool has_driver = false;
};

/// The kernel of reactions has room for 4, 8 or 16 scalars.
constexpr int reaction_room(int scalars) {
  return scalars <= 4 ? 4 : scalars <= 8 ? 8 : most_named_scalars;
}

/// At most this stack, which the driver reserves for every thread that can be resident.
constexpr int reaction_stack_bytes(int scalars) {
  const int room = reaction_room(scalars);
  return 8 * (slot::count + room * (room + 14) + 16);
}

/// It takes no memory on any GPU.
Survey survey();

/// Starts to use a GPU, and returns its free bytes. Throws if no kernel can run on it.
Index open_gpu(int ordinal);

/// "cuda". A stand-in for the CUDA runtime gives another name, so that it cannot pass for a GPU.
const char* backend_name();

template <class Real>
std::unique_ptr<Device<Real>> make_device(int ordinal);

}  // namespace advecta::internal::cuda
