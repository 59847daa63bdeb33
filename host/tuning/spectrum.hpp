// A few plane waves that stand for the whole initial field.
#pragma once

#include "tuning/regime.hpp"

namespace advecta::internal {

struct Wave {
  Vector<double> k{};
  /// Σ weight · |error of the wave|² is the square of the field's relative L2 error.
  double weight = 0;
};

/// At most `count` of the box's own modes, drawn where errors are likely to be large. If no more
/// than that matter, the sum is exact.
std::vector<Wave> sample_spectrum(const Regime& regime, int count);

}  // namespace advecta::internal
