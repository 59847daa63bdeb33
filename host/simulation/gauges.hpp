// Where the numbers of the history are measured: each is a weighted sum over a few cells.
#pragma once

#include "core/stencil.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

struct PlaneGauge {
  Stencil area;       ///< its weights sum to the area of the plane in the fluid
  Stencil diffusion;  ///< gives what diffuses across it in a unit of time
};

/// Of a part. The stencils have the rank's own cells.
struct Gauges {
  std::vector<Stencil> probes;  ///< as the case lists them, like the next
  std::vector<PlaneGauge> planes;
  /// Of a flow, by account: the sum over its sides of the value there. The solid has none.
  std::vector<Stencil> surfaces;
};

/// All ranks must call it together.
Gauges gauges_of(const Plan& plan, int part);

}  // namespace advecta::internal
