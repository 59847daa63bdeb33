// Large arrays, straight from the operating system.
#pragma once

#include <cstddef>

namespace advecta::internal {

/// Zeroed memory on huge pages where the system has them. No page exists before it is touched, and
/// it then lies near the thread that touched it.
class PageBuffer {
 public:
  explicit PageBuffer(std::size_t bytes);
  ~PageBuffer();
  PageBuffer(const PageBuffer&) = delete;
  PageBuffer& operator=(const PageBuffer&) = delete;

  void* data() const { return data_; }

 private:
  std::size_t bytes_;
  void* data_;
};

}  // namespace advecta::internal
