// The CUDA back end, as the rest of the program sees it: nothing here needs the toolkit.
#pragma once

#include <string>
#include <vector>

#include "advecta/internal/kernel/device.hpp"

namespace advecta::internal::cuda {

struct Gpu {
  std::string name;
  int major = 0;
  int minor = 0;
  Index memory_bytes = 0;
  std::string why_unusable;  ///< empty unless it is too old for this build
};

struct Survey {
  bool built = false;
  std::vector<Gpu> gpus;
  std::string why_none;
  /// A driver is installed, so the user may expect a GPU even if none can be reached.
  bool has_driver = false;
};

/// It takes no memory on any GPU.
Survey survey();

/// Starts to use a GPU, and returns its free bytes. Throws if no kernel can run on it.
Index open_gpu(int ordinal);

/// "cuda". A stand-in for the CUDA runtime gives another name, so that it cannot pass for a GPU.
const char* backend_name();

template <class Real>
std::unique_ptr<Device<Real>> make_device(int ordinal);

}  // namespace advecta::internal::cuda
