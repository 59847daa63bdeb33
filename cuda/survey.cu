// Which GPUs there are, and whether this build can use them.
#include "cuda_backend.hpp"
#include "runtime.cuh"

namespace advecta::internal::cuda {

/// It is built for the same GPUs as all other kernels.
__global__ void empty_kernel() {}

namespace {

std::string dotted(int major, int minor) {
  return std::to_string(major) + "." + std::to_string(minor);
}

std::string why_driver_is_too_old(int driver) {
  constexpr int needed = CUDART_VERSION / 1000;
  return "the NVIDIA driver supports CUDA " + dotted(driver / 1000, driver % 1000 / 10) +
         ", and this build needs CUDA " + std::to_string(needed) +
         "; update the driver, or build with an older toolkit";
}

Gpu describe(int ordinal) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, ordinal), "reading the GPU's properties");
  Gpu gpu{properties.name, properties.major, properties.minor,
          static_cast<Index>(properties.totalGlobalMem),
          Index{properties.multiProcessorCount} * properties.maxThreadsPerMultiProcessor};
  std::ranges::copy(properties.uuid.bytes, gpu.identity.begin());
  constexpr int oldest = std::min({__CUDA_ARCH_LIST__}) / 10;
  if (10 * gpu.major + gpu.minor < oldest) {
    gpu.why_unusable = "the GPU (" + gpu.name + ") has compute capability " +
                       dotted(gpu.major, gpu.minor) + ", and this build needs " +
                       dotted(oldest / 10, oldest % 10) + " or more";
  }
  return gpu;
}

}  // namespace

[[gnu::weak]] const char* backend_name() {
  return "cuda";
}

Survey survey() {
  Survey result;
  result.built = true;
  int driver = 0;
  int count = 0;
  result.has_driver = cudaDriverGetVersion(&driver) == cudaSuccess && driver > 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  static_cast<void>(cudaGetLastError());
  if (!result.has_driver) {
    result.why_none = "no NVIDIA driver is installed";
  } else if (status == cudaErrorInsufficientDriver) {
    result.why_none = why_driver_is_too_old(driver);
  } else if (status != cudaSuccess) {
    result.why_none = std::string("no GPU can be used: ") + cudaGetErrorString(status);
  } else {
    for (int ordinal = 0; ordinal < count; ++ordinal) result.gpus.push_back(describe(ordinal));
    result.why_none = count == 0 ? "no GPU was found" : result.gpus.front().why_unusable;
  }
  return result;
}

Index open_gpu(int ordinal) {
  select_gpu(ordinal);
  cudaFuncAttributes attributes{};
  check(cudaFuncGetAttributes(&attributes, reinterpret_cast<const void*>(&empty_kernel)),
        "loading this build's code on the GPU");
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "asking for the GPU's free memory");
  return static_cast<Index>(free);
}

}  // namespace advecta::internal::cuda
