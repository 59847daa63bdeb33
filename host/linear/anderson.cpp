#include "linear/anderson.hpp"

#include <cmath>
#include <utility>

namespace advecta::internal {

void Anderson::forget() {
  if (begun_) spare_.push_back(*std::exchange(begun_, std::nullopt));
  for (; !differences_.empty(); differences_.pop_back())
    spare_.push_back(std::move(differences_.back()));
}

/// It may share its memory with the oldest one, which has then been dropped.
Anderson::Difference Anderson::free_difference() {
  Difference room;
  if (differences_.size() == depth) {
    room = differences_.front();
    differences_.pop_front();
    for (Difference& later : differences_) later.products.pop_front();
  } else if (!spare_.empty()) {
    room = spare_.back();
    spare_.pop_back();
  }
  for (std::size_t p = room.ends.size(); p < pieces_.size(); ++p) {
    room.ends.emplace_back(device_, pieces_[p].size);
    room.changes.emplace_back(device_, pieces_[p].size);
  }
  return room;
}

/// With the change of each difference, on this rank.
InnerProducts::Sum Anderson::products_with(std::size_t piece, AnyConstArray change) const {
  InnerProducts terms{change};
  for (std::size_t k = 0; k < differences_.size(); ++k)
    terms.others[k] = differences_[k].changes[piece].data();
  return device_.sum(pieces_[piece].size, terms);
}

/// The difference of g(x) is that of x, plus that of g(x) − x.
void Anderson::complete_difference(std::span<const double* const> changes) {
  Difference& newest = differences_.emplace_back(std::exchange(begun_, std::nullopt).value());
  InnerProducts::Sum products{};
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    const auto [size, scale] = pieces_[p];
    float* end = newest.ends[p].data();
    float* change = newest.changes[p].data();
    device_.run(size, Combine{change, {{{1 / scale, changes[p]}, {-1, change}}}});
    device_.run(size, Combine{end, {{{1, end}, {1, change}}}});
    products = products + products_with(p, change);
  }
  products = ranks_.sum(products);
  newest.products.assign(products.begin(), products.begin() + std::ssize(differences_));
}

/// Least squares by the normal equations. The newest differences come first, and one that adds
/// next to nothing to them is left out.
std::vector<double> Anderson::weights_for(const InnerProducts::Sum& right) const {
  const int count = static_cast<int>(differences_.size());
  std::vector<std::deque<double>> lower(count);
  for (int k = 0; k < count; ++k) lower[k] = differences_[k].products;
  std::vector<double> weights(right.begin(), right.begin() + count);
  for (int k = count - 1; k >= 0; --k) {
    if (!(lower[k][k] > 1e-10 * differences_[k].products[k])) lower[k][k] = INFINITY;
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
  if (begun_) complete_difference(changes);
  InnerProducts::Sum right{};
  for (std::size_t p = 0; p < pieces_.size() && !differences_.empty(); ++p) {
    const InnerProducts::Sum sum = products_with(p, changes[p]);
    for (int k = 0; k < depth; ++k) right[k] += sum[k] / pieces_[p].scale;
  }
  const std::vector<double> weights = weights_for(ranks_.sum(right));
  std::vector<Combine> steps(pieces_.size());
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    steps[p].terms[0] = {1 / pieces_[p].scale, changes[p]};
    for (std::size_t k = 0; k < weights.size(); ++k)
      steps[p].terms[k + 1] = {-weights[k], differences_[k].ends[p].data()};
  }
  const Difference& next = begun_.emplace(free_difference());
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    const auto [size, scale] = pieces_[p];
    float* step = next.ends[p].data();
    steps[p].out = step;
    device_.run(size, steps[p]);
    device_.run(size, Combine{next.changes[p].data(), {{{1 / scale, changes[p]}}}});
    if (!weights.empty())
      device_.run(size, Combine{ends[p], {{{1, ends[p]}, {-1, changes[p]}, {scale, step}}}});
  }
}

}  // namespace advecta::internal
