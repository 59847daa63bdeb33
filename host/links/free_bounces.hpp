// The links that need no rule, because sparse storage bounces their populations back by itself.
#pragma once

#include "domain/domain.hpp"

namespace advecta::internal {

/// Sets of links have a bit for each population that arrives in a cell.
class FreeBounces {
 public:
  /// The domain must outlive this. Without `is_offered` there are none.
  FreeBounces(const Domain& domain, int part, const Model& model, bool is_offered);

  /// Those that may go without a rule, if it would only return what left.
  std::uint32_t possible(const Cell& cell) const;
  /// Those whose rule would do just that, if they are closed. It takes no look at their conditions.
  std::uint32_t certain(const Cell& cell) const;
  /// The same for a cell far from the faces and the cuts.
  std::uint32_t certain_at_solid() const { return certain_at_solid_; }

 private:
  const Grid& grid_;
  const Model& model_;
  bool is_offered_;
  std::uint32_t certain_at_solid_ = 0;
};

}  // namespace advecta::internal
