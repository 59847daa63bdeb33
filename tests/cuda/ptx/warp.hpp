// The state of 32 threads that run in step, and their way to memory.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace ptx {

inline constexpr int lane_count = 32;
using Mask = std::uint32_t;
/// A register of any type. An instruction looks only at the bits that its own type has.
using Bits = std::uint64_t;
using Lanes = std::array<Bits, lane_count>;

template <class Visit>
void for_lanes(Mask mask, Visit visit) {
  for (; mask != 0; mask &= mask - 1) visit(std::countr_zero(mask));
}

/// Addresses are the host's own. Each access must be aligned, and lie within one array.
class Memory {
 public:
  enum class Access { read, write };

  /// Parameters, local variables and tables.
  void add_private(std::span<const std::byte> bytes) { private_.push_back(bytes); }
  void* locate(Bits address, std::size_t bytes, Access access);
  /// Returns how many sectors of the device's memory the warp has read, plus those it has written.
  std::size_t end_warp();

 private:
  std::vector<std::span<const std::byte>> private_;
  std::span<const std::byte> last_allocation_;
  std::vector<Bits> sectors_;
};

struct Warp {
  std::vector<Lanes> registers;
  Mask active = 0;
  Memory* memory = nullptr;
};

using Action = std::function<void(Warp&)>;

}  // namespace ptx
