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
};

struct Survey {
  bool built = false;
  /// "cuda", or "cuda-emulated" when the code runs on the host.
  std::string backend_name = "cuda";
  std::vector<Gpu> gpus;
  std::string why_none;
};

Survey survey();

template <class Real>
std::unique_ptr<Device<Real>> make_device(int ordinal);

}  // namespace advecta::internal::cuda
