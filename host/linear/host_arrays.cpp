#include "linear/host_arrays.hpp"

#include <atomic>
#include <cstring>

#include "linear/host_loops.hpp"
#include "linear/page_buffer.hpp"

namespace advecta::internal {
namespace {

#ifdef ADVECTA_CHECKS_BOUNDS
constexpr Index least_paged_bytes = std::numeric_limits<Index>::max();
#else
constexpr Index least_paged_bytes = Index{1} << 20;
#endif

class HostArrays final : public ArrayDevice {
 public:
  std::shared_ptr<void> allocate(Index bytes) override {
    // Pages of its own would cost a small array more than its work. And AddressSanitizer watches
    // only the heap.
    if (bytes < least_paged_bytes) {
      constexpr std::align_val_t line{64};
      return {std::memset(::operator new(bytes, line), 0, bytes),
              [](void* own) { ::operator delete(own, line); }};
    }
    // Arrays that start alike in their pages would compete for the same sets of the cache.
    const Index offset = Index{allocations_++ % 16} * 5 * 64;
    const auto buffer = std::make_shared<PageBuffer>(offset + bytes);
    return {buffer, static_cast<std::byte*>(buffer->data()) + offset};
  }

  void upload(void* to, std::span<const std::byte> from) override {
    constexpr std::size_t piece = 1 << 18;
    parallel_for(static_cast<Index>((from.size() + piece - 1) / piece), [&](Index i) {
      const std::size_t first = i * piece;
      std::memcpy(static_cast<std::byte*>(to) + first, &from[first],
                  std::min(piece, from.size() - first));
    });
  }

  void download(std::span<std::byte> to, const void* from) override {
    upload(to.data(), {static_cast<const std::byte*>(from), to.size()});
  }

  void run(Index count, const ArrayTask& task) override {
    constexpr Index group = 2048;
    const auto in_groups = [count](const auto& body) {
      parallel_for((count + group - 1) / group, [&](Index i) {
        run_range(body, {i * group, std::min(count, (i + 1) * group)});
      });
    };
    std::visit(in_groups, task);
  }

  InnerProducts::Sum sum(Index count, const InnerProducts& terms) override {
    return sum_by_groups(count, [&](Range range) { return sum_range(terms, range); });
  }

  Extent::Sum sum(Index count, const Extent& terms) override {
    return sum_by_groups(count, [&](Range range) { return sum_range(terms, range); });
  }

 private:
  std::atomic<unsigned> allocations_ = 0;
};

}  // namespace

ArrayDevice& host_arrays() {
  static HostArrays instance;
  return instance;
}

}  // namespace advecta::internal
