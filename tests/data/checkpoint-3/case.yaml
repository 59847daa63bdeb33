# Written by advecta: the case, with every choice that it made.
domain: {cells: [7, 5], spacing: 1, origin: [0, 0]}
time: {steps: 207, step: 1}
precision: float64
geometry: {formula: abs(x - 3.5) < 2 && abs(y - 2) < 1}
flow:
  viscosity: 0.02
  buoyancy: {scalar: heat, acceleration: [0, 1e-3], reference: 300.5}
  boundaries: {x-: wall, x+: wall, y-: wall, y+: slip}
  lattice: D2Q9
  scheme: {alpha: -2, beta: 1, a: -3, sigma: {energy: 0.3, heat_flux: 1, energy_square: 0.3}}
  start: consistent
scalars:
  heat: {diffusivity: 0.02, velocity: flow, initial: 300, boundaries: {x-: {value: 301}, x+: {value: 300}, y-: no_flux, y+: no_flux}, lattice: D2Q9, scheme: {alpha: -2, beta: 1, a: -3, d1: -1, d3: 0, sigma: {energy: 0.06, stress: 0.06, heat_flux: 0.06, energy_square: 0.06}}, divergence_free: true, bounds: auto, start: consistent}
output: {fields: [heat, velocity], probes: {corner: [1, 1]}}
checkpoint: {every: 100}
