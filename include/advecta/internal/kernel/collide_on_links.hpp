// The collision of a scalar in the link form, shared by the CPU and the GPU.
#pragma once

#include "advecta/internal/kernel/collide.hpp"
#include "advecta/internal/kernel/link_weights.hpp"

namespace advecta::internal {

/// With K = M⁻¹ (1 − S) M,
///
///     c = Σ F h / Σ F,    n = F (h − c),    g = K n,    h ← c + θ g / P.
///
/// Since Σ g = 0, the total is kept for any θ. It is one unless stability or the bounds need less.
/// All sums are of differences from h₀, so a uniform field stays uniform to the last bit.
template <class Model, class T, class Real>
class LinkCollider {
  using Relax = Collider<Model, Drive::none, T, Real>;
  static constexpr int size = Model::Lattice::size;
  using Values = std::array<T, size>;

 public:
  static constexpr int weight_count = Relax::weight_count;

  ADVECTA_INLINE static const Weights<Real>& weights_of(const Sweep<Real>& sweep) {
    return Relax::weights_of(sweep);
  }

  /// The arguments are those of `Collider::collide`, and the weights of the cell's links.
  template <class Read, class Write>
  ADVECTA_INLINE static void collide(const Sweep<Real>& sweep, const T* relaxation, Index cell,
                                     const CellWeights<T, size>& w, Read read, Write write) {
    const LinkForm<Real>& form = sweep.form;
    const T rest = read(std::integral_constant<int, 0>{});
    const Departure before = departure(w, form.scale, rest, read);

    Values g;
    Relax::collide(
        sweep, relaxation, cell, [&](auto i) { return before.n[i]; },
        [&](auto i, const T& value) { g[i] = value; });
    const Spread after = spread(g, w.leaving);

    T change = before.mean * form.inverse_scale;
    if (sweep.drive != Drive::none) change += made(sweep.scalar, T{rest + change}, w.volume, cell);
    const T c = rest + change;
    const T step = theta(form, c, before.energy, after) * form.inverse_scale;
    // The rest population takes what rounding has cut from c, or a slow change would be lost.
    write(std::integral_constant<int, 0>{},
          T{c + (step * after.r[0] + (change - (c - rest)) * after.inverse_rest)});
    unrolled<size - 1>([&](auto index) {
      constexpr int i = decltype(index)::value + 1;
      write(std::integral_constant<int, i>{}, T{c + step * after.r[i]});
    });
  }

 private:
  /// All are in units of 1 / scale.
  struct Departure {
    Values n;
    T mean;    ///< c − h₀
    T energy;  ///< Σ n² / F
  };
  struct Spread {
    Values r;  ///< g / P
    T least;
    T most;
    T energy;  ///< Σ g² / P
    T inverse_rest;
  };
  static constexpr Real tiny = std::numeric_limits<Real>::min();

  ADVECTA_INLINE static T lesser(const T& a, const T& b) { return a < b ? a : b; }
  ADVECTA_INLINE static T greater(const T& a, const T& b) { return a > b ? a : b; }

  template <class Read>
  ADVECTA_INLINE static Departure departure(const CellWeights<T, size>& w, Real scale,
                                            const T& rest, Read& read) {
    Departure result;
    const T origin = rest * scale;
    // Two sums of each kind halve the chain of additions that wait for one another.
    std::array<T, 2> first{};
    std::array<T, 2> second{};
    unrolled<size - 1>([&](auto index) {
      constexpr int i = decltype(index)::value + 1;
      const T d = read(std::integral_constant<int, i>{}) * scale - origin;
      result.n[i] = w.arriving[i] * d;
      first[i % 2] += result.n[i];
      second[i % 2] += result.n[i] * d;
    });
    result.n[0] = T{};
    const T sum = first[0] + first[1];
    result.mean = sum * w.volume;
    result.energy = second[0] + second[1] - sum * result.mean;
    unrolled<size>([&](auto i) { result.n[i] -= w.arriving[i] * result.mean; });
    return result;
  }

  /// Two opposite links share a division.
  ADVECTA_INLINE static Spread spread(const Values& g, const Values& leaving) {
    Spread result;
    result.inverse_rest = 1 / leaving[0];
    result.least = result.most = result.r[0] = g[0] * result.inverse_rest;
    result.energy = g[0] * result.r[0];
    unrolled<size / 2>([&](auto pair) {
      constexpr int i = 2 * decltype(pair)::value + 1;
      const T inverse = 1 / (leaving[i] * leaving[i + 1]);
      const T a = result.r[i] = g[i] * leaving[i + 1] * inverse;
      const T b = result.r[i + 1] = g[i + 1] * leaving[i] * inverse;
      result.least = lesser(result.least, lesser(a, b));
      result.most = greater(result.most, greater(a, b));
      result.energy += g[i] * a + g[i + 1] * b;
    });
    return result;
  }

  /// Streaming keeps Σ f²/F, and the collision cannot raise it if θ² ≤ before / after. Their
  /// harmonic mean over `after` meets that without a root.
  ADVECTA_INLINE static T theta(const LinkForm<Real>& form, const T& c, const T& before,
                                const Spread& after) {
    const T stable = (2 * before + tiny) / (before + after.energy + tiny);
    const T below_high = (form.high - c) * form.scale / greater(after.most, T{} + tiny);
    const T above_low = (c - form.low) * form.scale / greater(-after.least, T{} + tiny);
    return greater(lesser(lesser(stable, T{} + 1), lesser(below_high, above_low)), T{});
  }

  /// Also leaves the scalar's value for buoyancy.
  ADVECTA_INLINE static T made(const ScalarDrive<Real>& drive, const T& c, const T& volume,
                               Index cell) {
    const T amount = production(drive, c, cell, volume);
    if (drive.value_out != nullptr) store(drive.value_out + cell, T{c + Real{0.5} * amount});
    return amount;
  }
};

}  // namespace advecta::internal
