// High powers of a small complex matrix, on which the tuner spends most of its time.
#pragma once

#include <vector>

#include "analysis/split_matrix.hpp"

namespace advecta::internal {

/// Eⁿ x, by squaring E while that is cheaper than stepping x, with the derivative of a result.
class MatrixPower {
 public:
  /// Forgets the last power, but keeps its memory.
  void raise(const ComplexMatrix& step, Index count, const ComplexVector& start);
  ComplexVector result() const;

  struct Gradient {
    ComplexMatrix step;
    ComplexVector start;
  };
  /// Of probeᵀ · result, with respect to E and to x.
  Gradient gradient(const ComplexVector& probe) const;

 private:
  void apply();

  int size_ = 0;
  std::vector<SplitMatrix> squares_;
  std::vector<SplitVector> states_;
  std::vector<Index> levels_;  ///< which square led from each state to the next
};

}  // namespace advecta::internal
