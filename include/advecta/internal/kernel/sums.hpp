// Several sums at once.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

template <std::size_t count>
struct Sums : std::array<double, count> {
  ADVECTA_INLINE friend Sums operator+(Sums a, const Sums& b) {
    for (std::size_t i = 0; i < count; ++i) a[i] += b[i];
    return a;
  }
};

}  // namespace advecta::internal
