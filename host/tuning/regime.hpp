// What a scheme is chosen for, in lattice units.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/scheme.hpp"

namespace advecta::internal {

struct Regime {
  const Model* model = nullptr;
  double transport = 0;  ///< diffusivity or viscosity

  /// The velocity at which accuracy is judged. Where it is not `uniform`, only its length counts.
  Vector<double> velocity{};
  /// The extremes of the velocities that the case can meet; the scheme must be stable at each.
  std::vector<Vector<double>> velocities{Vector<double>{}};
  /// Whether the velocity is the same, or nearly so, everywhere and always.
  bool uniform = true;

  /// Whether walls or a steady state take the case beyond what plane waves can say.
  bool confined = false;
  bool has_solid = false;
  bool is_turbulent = false;  ///< whether a flow has an eddy viscosity
  /// Whether the scheme is for the link form, which needs positive weights.
  bool on_links = false;
  /// Whether the bounds will act on sharp fronts, of which plane waves say nothing either.
  bool has_fronts = false;

  Vector<int> cells{1, 1, 1};
  Index steps = 0;
  Start start = Start::consistent;
  /// The initial field is taken to be as smooth as a Gaussian with this radius along each axis.
  /// Along an axis with an infinite radius it is constant.
  Vector<double> radius{5, 5, 5};

  double top_speed() const {
    double square = 0;
    for (const Vector<double>& v : velocities) square = std::max(square, dot(v, v));
    return std::sqrt(square);
  }
};

}  // namespace advecta::internal
