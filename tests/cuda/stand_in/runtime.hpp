// A stand-in for the CUDA runtime. It builds against NVIDIA's header as well as against ours.
//
// It is strict. Device memory is unreadable outside kernels and copies, and queued work runs as
// late as CUDA allows. It refuses the default stream and those that block on it: with them, one
// thread's graph would break another thread's work.
#pragma once

#include <cuda_runtime.h>

#include <functional>
#include <mutex>
#include <span>

namespace stand_in {

/// What tests may set and read. For a whole program, the variables ADVECTA_EMULATED_… set the first
/// few. ADVECTA_EMULATED_TRAFFIC names a file that gets the two counts of bytes at its end.
struct Controls {
  std::size_t devices = 2;              ///< GPUS
  std::size_t old_devices = 0;          ///< OLD_GPUS: so many come first, and are of sm_60
  std::size_t driver = CUDART_VERSION;  ///< DRIVER: zero for none
  std::size_t memory_bytes = std::size_t{8} << 30;  ///< GPU_BYTES
  std::size_t taken_bytes = 0;                      ///< TAKEN_BYTES: by other programs
  std::size_t has_own_cards = 0;  ///< OWN_CARDS: no other process sees them, as under Slurm
  bool has_code = true;           ///< for the devices that are not old

  std::size_t bytes_to_host = 0;
  std::size_t bytes_to_device = 0;
  std::size_t synchronisations = 0;
  std::size_t launches = 0;  ///< by the host, of kernels and of graphs
  std::size_t kernels = 0;   ///< that ran, in graphs too
  /// The interpreter counts the 32-byte sectors that each warp reads, and those that it writes.
  std::size_t sectors = 0;
};
Controls& controls();

/// Every call holds it, so the runtime serves one thread at a time.
std::unique_lock<std::recursive_mutex> lock();
/// Also makes it the thread's last error.
cudaError_t fail(cudaError_t error);
int current_device();

/// While one lives, a device's memory can be read and written.
class DeviceAccess {
 public:
  explicit DeviceAccess(int device);
  DeviceAccess(const DeviceAccess&) = delete;
  DeviceAccess& operator=(const DeviceAccess&) = delete;
  ~DeviceAccess();
};

/// The allocation that holds this address, or nothing.
std::span<const char> device_allocation(const void* address);
/// The host's copy of a variable in constant memory serves as that of every device.
void add_constant(const void* symbol,
                  std::size_t bytes);  // NOLINT(readability-redundant-declaration)
bool is_on_device(const void* memory, std::size_t bytes);
bool is_pinned(const void* memory, std::size_t bytes);

/// `run` executes the whole grid.
cudaError_t queue_grid(const cudaLaunchConfig_t& config, std::function<void()> run);
void finish_all_streams();

}  // namespace stand_in
