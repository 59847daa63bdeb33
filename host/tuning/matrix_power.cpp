#include "tuning/matrix_power.hpp"

#include <utility>

namespace advecta::internal {

void MatrixPower::raise(const ComplexMatrix& step, Index count, const ComplexVector& start) {
  size_ = static_cast<int>(step.rows());
  squares_.assign(1, split_matrix(step));
  states_ = {split_vector(start)};
  levels_.clear();
  for (; count > Index{2} * size_; count /= 2) {
    if (count % 2 == 1) apply();
    squares_.emplace_back();
    const SplitMatrix& last = squares_[squares_.size() - 2];
    add_product(last, last, size_, squares_.back());
  }
  for (; count > 0; --count) apply();
}

ComplexVector MatrixPower::result() const {
  return joined(states_.back(), size_);
}

MatrixPower::Gradient MatrixPower::gradient(const ComplexVector& probe) const {
  SplitMatrix by_step{};
  SplitVector by_state = split_vector(probe);
  auto applied = std::ssize(levels_) - 1;
  for (auto level = std::ssize(squares_) - 1; level >= 0; --level) {
    const SplitMatrix backwards = transposed(squares_[level], size_);
    if (level + 1 < std::ssize(squares_)) {
      const SplitMatrix by_square = std::exchange(by_step, {});
      add_product(by_square, backwards, size_, by_step);
      add_product(backwards, by_square, size_, by_step);
    }
    // The outer products of several steps are added as one product of matrices.
    while (applied >= 0 && levels_[applied] == level) {
      SplitMatrix afters;
      SplitMatrix befores{};
      int count = 0;
      for (; count < size_ && applied >= 0 && levels_[applied] == level; --applied, ++count) {
        afters[count] = std::exchange(by_state, times(backwards, by_state, size_));
        befores[count] = states_[applied];
      }
      const SplitMatrix factors = transposed(befores, size_);
      for (int j = 0; j < size_; ++j)
        add_columns(afters.data(), count, size_, factors[j], by_step[j]);
    }
  }
  Gradient result{ComplexMatrix(size_, size_), joined(by_state, size_)};
  for (int j = 0; j < size_; ++j) result.step.col(j) = joined(by_step[j], size_);
  return result;
}

void MatrixPower::apply() {
  states_.push_back(times(squares_.back(), states_.back(), size_));
  levels_.push_back(std::ssize(squares_) - 1);
}

}  // namespace advecta::internal
