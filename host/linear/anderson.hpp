// The mixing of Anderson (1965), which speeds up an iteration x ← g(x).
#pragma once

#include <deque>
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

  static double device_bytes(double size) { return 2 * (depth + 1) * size * sizeof(double); }

  /// The device and the ranks must outlive this.
  Anderson(ArrayDevice& device, Ranks& ranks, std::vector<Piece> pieces)
      : device_(device), ranks_(ranks), pieces_(std::move(pieces)) {}

  /// Takes g(x) and g(x) − x of each piece, and replaces the first by the next x.
  void mix(std::span<double* const> ends, std::span<const double* const> changes);

  /// For when g has changed.
  void forget();

 private:
  /// Each but the newest is stored as its difference from the next.
  struct Round {
    std::vector<DeviceArray<double>> ends;
    std::vector<DeviceArray<double>> changes;
    std::deque<double> products;  ///< of its change with those of the earlier rounds and its own
  };

  Round unused_round();
  InnerProducts::Sum products_with(const Round& round);
  std::vector<double> weights_for(const InnerProducts::Sum& right) const;

  ArrayDevice& device_;
  Ranks& ranks_;
  std::vector<Piece> pieces_;
  std::deque<Round> rounds_;
  std::vector<Round> spare_;
};

}  // namespace advecta::internal
