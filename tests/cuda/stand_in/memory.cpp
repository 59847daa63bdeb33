// The device memory and the pinned memory of the stand-in.
#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <vector>

#include "runtime.hpp"

namespace stand_in {
namespace {

constexpr std::size_t page_bytes = 4096;

/// An allocation ends just before a page that is never readable, so an overrun faults.
struct Allocation {
  void* pages = nullptr;
  std::size_t page_span = 0;
  std::size_t bytes = 0;
  int device = 0;
};

struct Heap {
  std::map<const char*, Allocation> on_device;
  std::map<const char*, std::vector<char>> pinned;
  std::map<const char*, std::size_t> constants;
};

Heap& heap() {
  static Heap instance;
  return instance;
}

/// Opens the memory of one device, and closes that of the others.
void open_only(int device) {
  for (const auto& [start, allocation] : heap().on_device) {
    mprotect(allocation.pages, allocation.page_span,
             allocation.device == device ? PROT_READ | PROT_WRITE : PROT_NONE);
  }
}

std::size_t free_bytes() {
  std::size_t in_use = controls().taken_bytes;
  for (const auto& [start, allocation] : heap().on_device)
    in_use += allocation.device == current_device() ? allocation.bytes : 0;
  return controls().memory_bytes - std::min(in_use, controls().memory_bytes);
}

}  // namespace

DeviceAccess::DeviceAccess(int device) {
  open_only(device);
}

DeviceAccess::~DeviceAccess() {
  open_only(-1);
}

std::span<const char> device_allocation(const void* address) {
  auto found = heap().on_device.upper_bound(static_cast<const char*>(address));
  if (found == heap().on_device.begin()) return {};
  --found;
  const std::span bytes(found->first, found->second.bytes);
  return address < bytes.data() + bytes.size() ? bytes : std::span<const char>();
}

void add_constant(const void* symbol, std::size_t bytes) {
  const auto held = lock();
  heap().constants[static_cast<const char*>(symbol)] = bytes;
}

bool is_on_device(const void* memory, std::size_t bytes) {
  std::span<const char> all = device_allocation(memory);
  for (const auto& [start, size] : heap().constants) {
    if (start <= memory && memory < start + size) all = {start, size};
  }
  return !all.empty() && static_cast<const char*>(memory) + bytes <= all.data() + all.size();
}

bool is_pinned(const void* memory, std::size_t bytes) {
  const auto* first = static_cast<const char*>(memory);
  return std::ranges::any_of(heap().pinned, [&](const auto& block) {
    return first >= block.first && first + bytes <= block.first + block.second.size();
  });
}

}  // namespace stand_in

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  const auto held = stand_in::lock();
  *free = stand_in::free_bytes();
  *total = stand_in::controls().memory_bytes;
  return cudaSuccess;
}

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  using stand_in::page_bytes;
  const auto held = stand_in::lock();
  if (bytes > stand_in::free_bytes()) return stand_in::fail(cudaErrorMemoryAllocation);
  constexpr std::size_t alignment = 256;
  const std::size_t aligned = (bytes + alignment - 1) / alignment * alignment;
  const std::size_t span = (aligned + page_bytes - 1) / page_bytes * page_bytes;
  void* pages = mmap(nullptr, span + page_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return stand_in::fail(cudaErrorMemoryAllocation);
  mprotect(pages, span, PROT_READ | PROT_WRITE);
  std::memset(pages, 0xff, span);  // NaN, for code that relies on fresh memory
  mprotect(pages, span, PROT_NONE);
  char* start = static_cast<char*>(pages) + span - aligned;
  stand_in::heap().on_device[start] = {pages, span, bytes, stand_in::current_device()};
  *memory = start;
  return cudaSuccess;
}

cudaError_t cudaFree(void* memory) {
  const auto held = stand_in::lock();
  stand_in::finish_all_streams();
  const auto freed = stand_in::heap().on_device.extract(static_cast<char*>(memory));
  if (freed.empty()) return stand_in::fail(cudaErrorInvalidValue);
  munmap(freed.mapped().pages, freed.mapped().page_span + stand_in::page_bytes);
  return cudaSuccess;
}

cudaError_t cudaMallocHost(void** memory, std::size_t bytes) {
  const auto held = stand_in::lock();
  std::vector<char> block(bytes);
  *memory = block.data();
  stand_in::heap().pinned[static_cast<char*>(*memory)] = std::move(block);
  return cudaSuccess;
}

cudaError_t cudaFreeHost(void* memory) {
  const auto held = stand_in::lock();
  stand_in::finish_all_streams();
  const bool was_pinned = stand_in::heap().pinned.erase(static_cast<char*>(memory)) == 1;
  return was_pinned ? cudaSuccess : stand_in::fail(cudaErrorInvalidValue);
}
