#include "linear/anderson.hpp"

#include <cmath>

namespace advecta::internal {

void Anderson::forget() {
  for (; !rounds_.empty(); rounds_.pop_back()) spare_.push_back(std::move(rounds_.back()));
}

Anderson::Round Anderson::unused_round() {
  Round round;
  if (rounds_.size() > depth) {
    round = std::move(rounds_.front());
    rounds_.pop_front();
    for (Round& later : rounds_) {
      if (!later.products.empty()) later.products.pop_front();
    }
  } else if (!spare_.empty()) {
    round = std::move(spare_.back());
    spare_.pop_back();
  } else {
    for (const Piece& piece : pieces_) {
      round.ends.emplace_back(device_, piece.size);
      round.changes.emplace_back(device_, piece.size);
    }
  }
  round.products.clear();
  return round;
}

/// With each of the differences.
InnerProducts::Sum Anderson::products_with(const Round& round) {
  InnerProducts::Sum total{};
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    InnerProducts terms{round.changes[p].data()};
    for (std::size_t k = 0; k + 1 < rounds_.size(); ++k)
      terms.others[k] = rounds_[k].changes[p].data();
    const InnerProducts::Sum sum = device_.sum(pieces_[p].size, terms);
    for (int k = 0; k < depth; ++k) total[k] += sum[k] / pieces_[p].scale / pieces_[p].scale;
  }
  return ranks_.sum(total);
}

/// Least squares by the normal equations. The newest differences come first, and one that adds
/// next to nothing to them is left out.
std::vector<double> Anderson::weights_for(const InnerProducts::Sum& right) const {
  const int count = static_cast<int>(rounds_.size()) - 1;
  std::vector<std::deque<double>> lower(count);
  for (int k = 0; k < count; ++k) lower[k] = rounds_[k].products;
  std::vector<double> weights(right.begin(), right.begin() + count);
  for (int k = count - 1; k >= 0; --k) {
    if (!(lower[k][k] > 1e-10 * rounds_[k].products[k])) lower[k][k] = INFINITY;
    for (int i = 0; i < k; ++i) {
      const double factor = lower[k][i] / lower[k][k];
      weights[i] -= factor * weights[k];
      for (int j = 0; j <= i; ++j) lower[i][j] -= factor * lower[k][j];
    }
  }
  for (int k = 0; k < count; ++k) {
    for (int j = 0; j < k; ++j) weights[k] -= lower[k][j] * weights[j];
    weights[k] /= lower[k][k];
  }
  return weights;
}

void Anderson::mix(std::span<double* const> ends, std::span<const double* const> changes) {
  Round newest = unused_round();
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    const auto take = [&](const double* vector, std::vector<DeviceArray<double>> Round::*member) {
      device_.run(pieces_[p].size, Combine{(newest.*member)[p].data(), {{{1, vector}}}});
      if (rounds_.empty()) return;
      double* last = (rounds_.back().*member)[p].data();
      device_.run(pieces_[p].size, Combine{last, {{{1, vector}, {-1, last}}}});
    };
    take(ends[p], &Round::ends);
    take(changes[p], &Round::changes);
  }
  rounds_.push_back(std::move(newest));
  const Index count = std::ssize(rounds_) - 1;
  if (count == 0) return;

  const InnerProducts::Sum products = products_with(rounds_[count - 1]);
  rounds_[count - 1].products.assign(products.begin(), products.begin() + count);
  const std::vector<double> weights = weights_for(products_with(rounds_.back()));
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    Combine mixed{ends[p], {{{1, ends[p]}}}};
    for (Index k = 0; k < count; ++k) mixed.terms[k + 1] = {-weights[k], rounds_[k].ends[p].data()};
    device_.run(pieces_[p].size, mixed);
  }
}

}  // namespace advecta::internal
