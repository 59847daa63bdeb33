// Between the user's units and the lattice's.
#pragma once

namespace advecta::internal {

/// The user's units of one cell and one step.
struct Units {
  double length = 1;
  double time = 1;
  double density = 1;

  double speed() const { return length / time; }
  double acceleration() const { return speed() / time; }
  double diffusivity() const { return speed() * length; }
};

}  // namespace advecta::internal
