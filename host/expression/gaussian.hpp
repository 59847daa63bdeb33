// The Gaussian dot and the Gaussian vortex, which are exact solutions in a periodic box.
#pragma once

#include "core/field.hpp"

namespace advecta::internal {

/// amplitude · exp(−distance²/radius²). Along a periodic axis it is the sum over its images, scaled
/// so that the peak is `amplitude` in a box of any size.
struct Gaussian {
  Vector<double> center{};
  double radius = 1;
  double amplitude = 1;
  Vector<bool> periodic{true, true, true};
};

/// A flow around `axis`, with `stream` as its stream function: around z, u = (∂ψ/∂y, −∂ψ/∂x).
struct Vortex {
  Gaussian stream;
  int axis = 2;
};

/// A Gaussian on a grid, after it has moved by `shift` and spread for `spread` = diffusivity ·
/// time. It is a product of one factor for each axis.
class GaussianOnGrid {
 public:
  GaussianOnGrid(const Gaussian& gaussian, const Grid& grid, const Vector<double>& shift = {},
                 double spread = 0, int constant_axis = -1);

  double value(const Cell& cell) const {
    return amplitude_ * factor_[0][cell[0]] * factor_[1][cell[1]] * factor_[2][cell[2]];
  }
  double derivative(const Cell& cell, int axis) const;

 private:
  double amplitude_;
  Vector<std::vector<double>> factor_;
  Vector<std::vector<double>> slope_;
};

class VortexOnGrid {
 public:
  VortexOnGrid(const Vortex& vortex, const Grid& grid, const Vector<double>& shift = {},
               double spread = 0);

  Vector<double> velocity(const Cell& cell) const;
  /// The pressure over density that holds the fluid on its circles, at the start: −(ψ/radius)².
  double kinematic_pressure(const Cell& cell) const;

 private:
  Vortex vortex_;
  GaussianOnGrid stream_;
};

Field sample(const Gaussian& gaussian, const Grid& grid, Precision precision);

}  // namespace advecta::internal
