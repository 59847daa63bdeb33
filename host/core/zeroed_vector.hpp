// Large arrays of numbers that start as zeros.
#pragma once

#include <cstdlib>
#include <new>
#include <vector>

namespace advecta::internal {

/// The system zeroes a large block a page at a time, when that is first used. So the threads that
/// fill an array share that work, and an array that stays zero takes no memory.
template <class T>
struct ZeroedAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming)

  ZeroedAllocator() = default;
  template <class Other>
  explicit ZeroedAllocator(const ZeroedAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* memory = std::calloc(count, sizeof(T));
    if (memory == nullptr) throw std::bad_alloc();
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, std::size_t /*count*/) { std::free(memory); }
  void construct(T* /*zero*/) {}
  void construct(T* place, const T& value) { *place = value; }
  bool operator==(const ZeroedAllocator&) const = default;
};

/// It must not grow again after it has shrunk.
template <class T>
using ZeroedVector = std::vector<T, ZeroedAllocator<T>>;

}  // namespace advecta::internal
