// Runs a kernel that was compiled as host C++.
#include <algorithm>
#include <random>
#include <vector>

#include "cuda_backend.hpp"
#include "runtime.hpp"

namespace stand_in {
namespace {

std::vector<dim3> shuffled(const dim3& shape) {
  static std::mt19937 random{1};
  std::vector<dim3> order;
  for (unsigned n = 0; n < shape.x * shape.y * shape.z; ++n)
    order.emplace_back(n % shape.x, n / shape.x % shape.y, n / shape.x / shape.y);
  std::ranges::shuffle(order, random);
  return order;
}

}  // namespace

cudaError_t queue_threads(const cudaLaunchConfig_t& config, const std::function<void()>& thread) {
  return queue_grid(config, [=] {
    gridDim = config.gridDim;
    blockDim = config.blockDim;
    const std::vector<dim3> threads = shuffled(config.blockDim);
    for (const dim3& block : shuffled(config.gridDim)) {
      blockIdx = block;
      block_runs_again = false;
      for (int turn = 0; turn < (block_runs_again ? 2 : 1); ++turn) {
        for (const dim3& index : threads) {
          threadIdx = index;
          thread();
        }
      }
    }
  });
}

}  // namespace stand_in

const char* advecta::internal::cuda::backend_name() {
  return "cuda-emulated";
}
