// How a scheme moves and damps plane waves, as in the paper's section 4.
// PlaneWaves.FindingsMatchTheClosedForms tests it.
#pragma once

#include <complex>

#include "core/scheme.hpp"

namespace advecta::internal {

enum class Branch {
  carried,  ///< a scalar's wave, or a flow's shear wave
  sound,
};

/// A long wave has the frequency `speed · k + dispersion · k³`, and decays at the rate
/// `diffusivity · k² + hyper_diffusivity · k⁴`.
struct LongWave {
  double speed = 0;
  double dispersion = 0;
  double diffusivity = 0;
  double hyper_diffusivity = 0;
};

/// What a scheme does to long waves, over all their directions.
struct Findings {
  struct Range {
    double least = 0;
    double most = 0;
  };
  Range diffusivity;
  Range hyper_diffusivity;
  /// A in the phase V·k (1 + A k²), for waves along the velocity.
  double advection_along = 0;
  /// The largest |dispersion| / |V|, and the largest part of it that A · cos(angle) cannot fit.
  double advection_worst = 0;
  double advection_anisotropy = 0;
  /// Of a flow at rest.
  std::optional<LongWave> sound;
};

class Dispersion {
 public:
  Dispersion(const Scheme& scheme, const Vector<double>& velocity)
      : scheme_(scheme), velocity_(velocity) {}

  /// The logarithm of the branch's eigenvalue, at each of the ascending wave numbers along a unit
  /// vector: −damping − i · frequency. The branch is followed from k = 0.
  std::vector<std::complex<double>> rates(const Vector<double>& direction,
                                          std::span<const double> numbers,
                                          Branch branch = Branch::carried) const;

  LongWave long_wave(const Vector<double>& direction, Branch branch = Branch::carried) const;
  Findings findings() const;

 private:
  Scheme scheme_;
  Vector<double> velocity_;
};

}  // namespace advecta::internal
