#include "linear/page_buffer.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <stdexcept>

namespace advecta::internal {

PageBuffer::PageBuffer(std::size_t bytes)
    : bytes_(bytes),
      data_(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
  if (data_ == MAP_FAILED) {
    throw std::runtime_error(fmt::format("out of memory: cannot allocate {} bytes", bytes));
  }
  madvise(data_, bytes, MADV_HUGEPAGE);  // only advice: a refusal costs speed, nothing else
}

PageBuffer::~PageBuffer() {
  munmap(data_, bytes_);
}

}  // namespace advecta::internal
