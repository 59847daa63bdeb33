// A scalar's equations by upwind finite volumes, which tell a round how to correct it.
#pragma once

#include "core/solver.hpp"
#include "linear/graph.hpp"
#include "medium/medium.hpp"

namespace advecta::internal {

/// They are central where that is monotone. A correction is zero in the lattice's steady state, so
/// their first order does not reach the answer.
class Volumes {
 public:
  /// The weights of the medium follow the flux. The part and the medium must outlive this.
  Volumes(const Part& part, const Medium& medium, const Links& links);

  CellEquation equation(const Cell& cell) const;

  /// The dense indices of the rank's cells that a boundary pulls towards a value.
  const std::vector<Index>& grounded() const { return grounded_; }

  /// Those of the cells where a stream crosses a boundary, and not only a trickle.
  const std::vector<Index>& open() const { return open_; }

 private:
  const Model& model_;
  const Medium& medium_;
  Numbering numbers_;
  std::vector<Coupling> grounds_;  ///< stored as the grid is
  std::vector<Index> grounded_;
  std::vector<Index> open_;
};

}  // namespace advecta::internal
