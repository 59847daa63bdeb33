# Two streams wind past three baffles in a flat channel. All is in SI units.
domain: {cells: [288, 64], spacing: 1.25e-5}
geometry:
  formula: (abs(x - 9e-4) < 1e-4 || abs(x - 27e-4) < 1e-4) && y < 5e-4 || abs(x - 18e-4) < 1e-4 && y > 3e-4
time: {until_steady: 1e-4}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  boundaries: {x-: {rate: 1e-7}, x+: {pressure: 0}, y-: wall, y+: wall}
scalars:
  dye:
    diffusivity: 2e-9
    velocity: flow
    boundaries: {x-: {value: y < 4e-4}, x+: outflow, y-: no_flux, y+: no_flux}
