// The devices of the stand-in, and its errors.
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <utility>

#include "runtime.hpp"

namespace stand_in {
namespace {

thread_local int selected = 0;
thread_local cudaError_t last_error = cudaSuccess;

bool exists(int ordinal) {
  return ordinal >= 0 && std::cmp_less(ordinal, controls().devices);
}

bool is_old(int ordinal) {
  return std::cmp_less(ordinal, controls().old_devices);
}

void write_traffic() {
  if (const char* file = std::getenv("ADVECTA_EMULATED_TRAFFIC"))
    std::ofstream(file) << controls().bytes_to_host << ' ' << controls().bytes_to_device << '\n';
}

}  // namespace

Controls& controls() {
  static Controls instance = [] {
    Controls initial;
    const auto read = [](const std::string& name, std::size_t& value) {
      if (const char* text = std::getenv(("ADVECTA_EMULATED_" + name).c_str()))
        value = std::stoull(text);
    };
    read("GPUS", initial.devices);
    read("OLD_GPUS", initial.old_devices);
    read("DRIVER", initial.driver);
    read("GPU_BYTES", initial.memory_bytes);
    read("TAKEN_BYTES", initial.taken_bytes);
    read("OWN_CARDS", initial.has_own_cards);
    std::atexit(write_traffic);
    return initial;
  }();
  return instance;
}

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

cudaError_t fail(cudaError_t error) {
  return last_error = error;
}

int current_device() {
  return selected;
}

}  // namespace stand_in

using stand_in::controls;
using stand_in::fail;

const char* cudaGetErrorString(cudaError_t error) {
  switch (error) {
    case cudaErrorMemoryAllocation:
      return "out of memory";
    case cudaErrorInvalidConfiguration:
      return "the grid or the block is out of range";
    case cudaErrorInvalidResourceHandle:
      return "the stand-in refuses this stream";
    case cudaErrorInsufficientDriver:
      return "the driver is older than the runtime";
    case cudaErrorNoDevice:
      return "there is no device";
    case cudaErrorNoKernelImageForDevice:
      return "no kernel image suits the device";
    case cudaErrorStreamCaptureUnsupported:
      return "the stream is recording a graph";
    default:
      return "invalid argument";
  }
}

cudaError_t cudaGetLastError() {
  return std::exchange(stand_in::last_error, cudaSuccess);
}

cudaError_t cudaDriverGetVersion(int* version) {
  *version = static_cast<int>(controls().driver);
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  if (controls().driver / 1000 < CUDART_VERSION / 1000) return fail(cudaErrorInsufficientDriver);
  *count = static_cast<int>(controls().devices);
  return *count > 0 ? cudaSuccess : fail(cudaErrorNoDevice);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int ordinal) {
  if (!stand_in::exists(ordinal)) return fail(cudaErrorInvalidDevice);
  *properties = {};
  std::snprintf(properties->name, sizeof properties->name, "emulated on the host");
  properties->major = stand_in::is_old(ordinal) ? 6 : 12;
  properties->multiProcessorCount = 128;
  properties->maxThreadsPerMultiProcessor = 2048;
  std::snprintf(properties->uuid.bytes, sizeof properties->uuid.bytes, "%d %d", ordinal,
                controls().has_own_cards != 0 ? getpid() : 0);
  properties->totalGlobalMem = controls().memory_bytes;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int ordinal) {
  if (!stand_in::exists(ordinal)) return fail(cudaErrorInvalidDevice);
  stand_in::selected = ordinal;
  return cudaSuccess;
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* /*kernel*/) {
  *attributes = {};
  const bool has_code = controls().has_code && !stand_in::is_old(stand_in::selected);
  return has_code ? cudaSuccess : fail(cudaErrorNoKernelImageForDevice);
}
