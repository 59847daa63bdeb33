// Stands in for Thrust's CUDA policy: the algorithm runs on the host, with device memory unlocked.
#pragma once

#include <cuda_runtime.h>
#include <thrust/system/cpp/execution_policy.h>

THRUST_NAMESPACE_BEGIN
namespace cuda {

struct StandInPolicy : thrust::cpp::execution_policy<StandInPolicy> {
  stand_in::DeviceAccess access;
};

struct StandInPar {
  /// The policy is a temporary, so the access lasts exactly as long as the algorithm.
  static StandInPolicy on(cudaStream_t /*stream*/) {
    ++stand_in::controls().synchronisations;
    return {};
  }
};

inline constexpr StandInPar par;

}  // namespace cuda
THRUST_NAMESPACE_END
