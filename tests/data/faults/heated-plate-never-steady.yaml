# Water flows over a heated aluminium plate: 840 cells, default step and precision.
# Right: no heat enters at the cold inlet, so by the balance of energy outlet.x+ is at most 1.795.
domain: {cells: [60, 14], spacing: 1e-4}
geometry: {formula: y < 4e-4}
time: {until_steady: 1e-4}
constants: {water: 4.18e6, U: 0.04}
scalars:
  T:
    diffusivity: {fluid: 0.6 / water, solid: 200 / water}
    capacity: {fluid: 1, solid: 2.43e6 / water}
    velocity: ["6 * U * (y - 4e-4) * (1.4e-3 - y) / 1e-6", 0]
    boundaries:
      x-: [{where: y > 4e-4, value: 0}]
      x+: outflow
      y-: {flux: 5e4 / water}
      y+: no_flux
