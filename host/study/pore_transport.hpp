// Flow, diffusion and dispersion through the pores of a scan. Lengths are in voxels.
#pragma once

#include "plot/slices.hpp"
#include "run/listener.hpp"
#include "simulation/backend.hpp"

namespace advecta::internal {

/// The faces beside the stream are mirrors. All pores must join the two faces across the axis.
struct PoreTransport {
  const Grid& pores;
  int axis;
  const Backend& backend;
  const Listener& listener;

  struct Result {
    double value = 0;
    Slice picture;  ///< along the axis
  };

  /// Its picture has the speed over the mean one in the pores.
  Result permeability() const;
  /// The effective diffusivity over the fluid's.
  Result relative_diffusivity() const;
  /// The longitudinal coefficient over the diffusivity. The Péclet number is that of the mean speed
  /// in the pores and of a `length`.
  double dispersion(double peclet, double length) const;
};

}  // namespace advecta::internal
