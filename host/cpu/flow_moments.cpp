#include "cpu/flow_moments.hpp"

#include <algorithm>

namespace advecta::internal::cpu {
namespace {

/// A part of a row that stays in the first-level cache.
template <class Real>
struct MomentBlock {
  static constexpr Index capacity = 256;

  std::array<Real*, max_populations> populations{};
  Index first_place = 0;  ///< in a field
  Index length = 0;
  std::array<std::array<Real, capacity>, 4> moments{};

  FlowMoments of_cell(Index k) const {
    return {moments[0][k], moments[1][k], moments[2][k], moments[3][k]};
  }

  /// The momentum sums differences of opposite populations, so a weak flow keeps its digits.
  void find_moments(const Layout& layout) {
    std::copy_n(populations[0], length, moments[0].begin());
    for (int i = 1; i < layout.size; i += 2) {
      const Real* forth = populations[i];
      const Real* back = populations[opposite(i)];
#pragma omp simd
      for (Index k = 0; k < length; ++k) moments[0][k] += forth[k] + back[k];
      for (int axis = 0; axis < 3; ++axis) {
        const auto c = static_cast<Real>(layout.velocities()[i][axis]);
        if (c == 0) continue;
#pragma omp simd
        for (Index k = 0; k < length; ++k) moments[1 + axis][k] += c * (forth[k] - back[k]);
      }
    }
  }
};

template <class Real, class Use>
void for_moment_blocks(const Layout& layout, const Strip<Real>& strip, Use use) {
  for (Index row = 0; row < strip.rows; ++row) {
    const Index start = layout.is_sparse()
                            ? strip.first.cell
                            : (strip.first.cell / layout.pitch + row) * layout.cells[0];
    for (Index x = 0; x < strip.length; x += MomentBlock<Real>::capacity) {
      MomentBlock<Real> block{
          {}, start + x, std::min(MomentBlock<Real>::capacity, strip.length - x)};
      for (int i = 0; i < layout.size; ++i)
        block.populations[i] = address(strip.slots[i] + (row * strip.pitch + x), block.length);
      block.find_moments(layout);
      use(block);
    }
  }
}

}  // namespace

template <class Real>
void add_moments(const Layout& layout, const Strip<Real>& strip, const FlowNodes& sums) {
  for_moment_blocks(layout, strip, [sums](const MomentBlock<Real>& block) {
    for (Index k = 0; k < block.length; ++k) sums.add(block.first_place + k, block.of_cell(k));
  });
}

template <class Real>
void set_moments(const Layout& layout, const Strip<Real>& strip, const FlowNodes& wanted,
                 const EquilibriumSlopes& slopes) {
  for_moment_blocks(layout, strip, [&](MomentBlock<Real>& block) {
    auto& change = block.moments;
    for (Index k = 0; k < block.length; ++k) {
      const FlowMoments exact = wanted.minus(block.first_place + k, block.of_cell(k));
      for (int m = 0; m < 4; ++m) change[m][k] = static_cast<Real>(exact[m]);
    }
    for (int i = 0; i < layout.size; ++i) {
      std::array<Real, 4> s{};
      std::ranges::copy(slopes.of_population[i], s.begin());
      Real* f = block.populations[i];
#pragma omp simd
      for (Index k = 0; k < block.length; ++k)
        f[k] +=
            s[0] * change[0][k] + s[1] * change[1][k] + s[2] * change[2][k] + s[3] * change[3][k];
    }
  });
}

template void add_moments(const Layout&, const Strip<float>&, const FlowNodes&);
template void add_moments(const Layout&, const Strip<double>&, const FlowNodes&);
template void set_moments(const Layout&, const Strip<float>&, const FlowNodes&,
                          const EquilibriumSlopes&);
template void set_moments(const Layout&, const Strip<double>&, const FlowNodes&,
                          const EquilibriumSlopes&);

}  // namespace advecta::internal::cpu
