// The links that need no rule, because sparse storage bounces their populations back by itself.
#pragma once

#include "case/case.hpp"

namespace advecta::internal {

/// Sets of links have a bit for each population that arrives in a cell.
class FreeBounces {
 public:
  /// The case must outlive this. Without `is_offered` there are none.
  FreeBounces(const Case& setup, int part, bool is_offered);

  /// Those that may go without a rule, if it would only return what left.
  std::uint32_t possible(const Cell& cell) const;
  /// Those whose rule would do just that, if they are closed. It takes no look at their conditions.
  std::uint32_t certain(const Cell& cell) const;
  /// The same for a cell far from the faces and the cuts.
  std::uint32_t certain_at_solid() const { return certain_at_solid_; }

 private:
  const Grid& grid_;
  bool is_offered_;
  std::uint32_t certain_at_solid_ = 0;
  std::array<std::uint32_t, 2> from_side_{};  ///< those that come from the layer on each `Side`
};

}  // namespace advecta::internal
