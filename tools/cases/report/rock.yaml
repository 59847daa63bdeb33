# A synthetic rock of 192³ voxels, and a tracer that breaks through it. All is in SI units.
domain: {cells: [192, 192, 192], spacing: 1e-5}
constants: {k: 1.2e4}
geometry:
  formula: sin(k * x + cos(0.7 * k * z)) + sin(1.2 * k * y + cos(0.6 * k * x)) + sin(0.9 * k * z + cos(0.8 * k * y)) < 0.6
  walls: staircase
time: {end: 1}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  steady: true
  boundaries: {x-: {pressure: 10}, x+: {pressure: 0}, y-: wall, y+: wall, z-: wall, z+: wall}
scalars:
  tracer:
    diffusivity: 1e-9
    velocity: flow
    boundaries: {x-: {value: 1}, x+: outflow, y-: no_flux, y+: no_flux, z-: no_flux, z+: no_flux}
output: {fields: []}
