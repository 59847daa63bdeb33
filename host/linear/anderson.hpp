// The mixing of Anderson (1965), which speeds up an iteration x ← g(x).
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "advecta/internal/kernel/array_device.hpp"
#include "parallel/ranks.hpp"

namespace advecta::internal {

/// It takes the mean of the last few g(x) whose changes g(x) − x cancel best.
class Anderson {
 public:
  static constexpr int depth = 5;

  /// A part of x. Its `scale` is the size of its values.
  struct Piece {
    Index size = 0;
    double scale = 1;
  };

  static double device_bytes(double size) { return 2 * size * depth * sizeof(float); }

  /// The device and the ranks must outlive this.
  Anderson(ArrayDevice& device, Ranks& ranks, std::vector<Piece> pieces)
      : device_(device), ranks_(ranks), pieces_(std::move(pieces)) {}

  /// Takes g(x) and g(x) − x of each piece, and replaces the first by the next x. The
  /// next call must be for that x, or for one near it.
  void mix(std::span<double* const> ends, std::span<const double* const> changes);

  /// For when g has changed.
  void forget();

 private:
  /// Of g(x) and of g(x) − x by piece, from a round to the next and over the scale. Being small, it
  /// needs few digits.
  struct Difference {
    std::vector<DeviceArray<float>> ends;
    std::vector<DeviceArray<float>> changes;
    std::deque<double> products;  ///< of its change with those of the earlier ones and its own
  };

  Difference free_difference();
  void complete_difference(std::span<const double* const> changes);
  InnerProducts::Sum products_with(std::size_t piece, AnyConstArray change) const;
  std::vector<double> weights_for(const InnerProducts::Sum& right) const;

  ArrayDevice& device_;
  Ranks& ranks_;
  std::vector<Piece> pieces_;
  /// Until the next round, it holds the last step of x and the last g(x) − x.
  std::optional<Difference> begun_;
  std::deque<Difference> differences_;
  std::vector<Difference> spare_;
};

}  // namespace advecta::internal
