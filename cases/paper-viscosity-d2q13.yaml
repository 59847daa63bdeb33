# A shear wave in a fast stream decays as it would at rest, because q = -7/6 frees the viscosity of
# D2Q13 from the velocity. With --set flow.scheme.q=0 it decays 1.2% more slowly.
domain:
  cells: [200, 1]
time:
  steps: 4000
precision: float64
flow:
  lattice: D2Q13
  viscosity: 0.1
  scheme: {q: -1.1666666666666667}
  initial:
    velocity: [0.15, 1e-6 * sin(2*pi*x/200)]
