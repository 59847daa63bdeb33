// The connected parts of a scalar's domain that no boundary pulls towards a value.
#pragma once

#include <span>
#include <vector>

#include "core/grid.hpp"

namespace advecta::internal {

/// Only its total says at which level such a part settles. All ranks must make the same calls.
class Pockets {
 public:
  /// `grounded` has the dense indices of the cells that are pulled, and `cells` the number on the
  /// grid of each node. The grid's ranks must outlive this.
  Pockets(const Grid& grid, const Vector<bool>& periodic, std::span<const Index> grounded,
          std::span<const int> cells);

  /// On all ranks.
  Index count() const { return count_; }

  /// Whether any of these cells lies in a pocket, on any rank. They are given by dense indices.
  bool hold_any(std::span<const Index> cells) const;

  /// Of `term(node)` in each pocket.
  template <class Term>
  std::vector<double> sums(Term term) const {
    std::vector<double> own(count_);
    for (const auto& [node, pocket] : members_) own[pocket] += term(node);
    return on_all_ranks(own);
  }

  struct Member {
    int node = 0;
    int pocket = 0;
  };
  const std::vector<Member>& members() const { return members_; }

 private:
  std::vector<double> on_all_ranks(std::span<const double> own) const;

  Ranks& ranks_;
  Index count_ = 0;
  std::vector<Index> cells_;  ///< the dense indices of the members, in order
  std::vector<Member> members_;
};

}  // namespace advecta::internal
