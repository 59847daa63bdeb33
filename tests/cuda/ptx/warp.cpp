#include "warp.hpp"

#include <algorithm>
#include <stdexcept>

#include "cuda/stand_in/runtime.hpp"

namespace ptx {

void* Memory::locate(Bits address, std::size_t bytes, Access access) {
  auto* first = std::bit_cast<std::byte*>(address);
  const auto holds = [&](std::span<const std::byte> array) {
    return first >= array.data() && first + bytes <= array.data() + array.size();
  };
  if (address % bytes != 0) throw std::runtime_error("the address is not aligned");
  if (!holds(last_allocation_)) {
    if (std::ranges::any_of(private_, holds)) return first;
    last_allocation_ = std::as_bytes(stand_in::device_allocation(first));
    if (!holds(last_allocation_)) throw std::runtime_error("the address lies outside every array");
  }
  constexpr Bits sector_bytes = 32;
  const Bits sector = address / sector_bytes * 2 + (access == Access::write ? 1 : 0);
  if (sectors_.empty() || sectors_.back() != sector) sectors_.push_back(sector);
  return first;
}

std::size_t Memory::end_warp() {
  std::ranges::sort(sectors_);
  const auto count =
      static_cast<std::size_t>(std::unique(sectors_.begin(), sectors_.end()) - sectors_.begin());
  sectors_.clear();
  last_allocation_ = {};
  return count;
}

}  // namespace ptx
