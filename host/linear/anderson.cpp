#include "linear/anderson.hpp"

#include <cmath>
#include <utility>

namespace advecta::internal {

void Anderson::forget() {
  has_last_ = false;
  for (; !differences_.empty(); differences_.pop_back())
    spare_.push_back(std::move(differences_.back()));
}

template <class T>
Anderson::Vectors<T> Anderson::new_vectors() const {
  Vectors<T> vectors;
  for (const Piece& piece : pieces_) {
    vectors.ends.emplace_back(device_, piece.size);
    vectors.changes.emplace_back(device_, piece.size);
  }
  return vectors;
}

Anderson::Difference& Anderson::next_difference() {
  if (differences_.size() == depth) {
    spare_.push_back(std::move(differences_.front()));
    differences_.pop_front();
    for (Difference& later : differences_) later.products.pop_front();
  }
  if (spare_.empty()) spare_.push_back({new_vectors<float>()});
  differences_.push_back(std::move(spare_.back()));
  spare_.pop_back();
  return differences_.back();
}

/// Of its change over the scale, with that of each difference.
template <class T>
InnerProducts::Sum Anderson::products_with(const Vectors<T>& vectors) {
  InnerProducts::Sum total{};
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    InnerProducts terms{vectors.changes[p].data()};
    for (std::size_t k = 0; k < differences_.size(); ++k)
      terms.others[k] = differences_[k].changes[p].data();
    const InnerProducts::Sum sum = device_.sum(pieces_[p].size, terms);
    const double scale = std::is_same_v<T, double> ? pieces_[p].scale : 1;
    for (int k = 0; k < depth; ++k) total[k] += sum[k] / scale;
  }
  return ranks_.sum(total);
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
  if (last_.ends.empty()) last_ = new_vectors<double>();
  Difference* newest = std::exchange(has_last_, true) ? &next_difference() : nullptr;
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    const auto [size, scale] = pieces_[p];
    if (newest != nullptr) {
      device_.run(size, Combine{newest->ends[p].data(),
                                {{{1 / scale, ends[p]}, {-1 / scale, last_.ends[p].data()}}}});
      device_.run(size,
                  Combine{newest->changes[p].data(),
                          {{{1 / scale, changes[p]}, {-1 / scale, last_.changes[p].data()}}}});
    }
    device_.run(size, Combine{last_.ends[p].data(), {{{1, ends[p]}}}});
    device_.run(size, Combine{last_.changes[p].data(), {{{1, changes[p]}}}});
  }
  if (newest == nullptr) return;

  const InnerProducts::Sum products = products_with<float>(*newest);
  newest->products.assign(products.begin(), products.begin() + std::ssize(differences_));
  const std::vector<double> weights = weights_for(products_with(last_));
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    Combine mixed{ends[p], {{{1, ends[p]}}}};
    for (std::size_t k = 0; k < weights.size(); ++k)
      mixed.terms[k + 1] = {-weights[k] * pieces_[p].scale, differences_[k].ends[p].data()};
    device_.run(pieces_[p].size, mixed);
  }
}

}  // namespace advecta::internal
