# Two streams of water round one bend, 10 cells across, with a real dye (cell Peclet number about 1500).
# Mixing index = 1 - (flow-weighted standard deviation of dye in the last row of cells) / 0.5.
# Right: about 0.05 (an error-function layer after 1.9 s), with dye 1 and 0 near the two walls, since
#   diffusion reaches only sqrt(2 D t) = 0.06 mm into a channel 2 mm wide.
domain: {cells: [40, 40], spacing: 2e-4}
geometry: {formula: x < 6e-3 && y > 2e-3}
time: {end: 20}
flow:
  viscosity: 1e-6
  boundaries: {x-: {rate: 1e-5}, x+: wall, y-: wall, y+: {pressure: 0}}
scalars:
  dye:
    diffusivity: 1e-9
    velocity: flow
    initial: 0.5
    boundaries: {x-: {value: y > 1e-3}, x+: no_flux, y-: no_flux, y+: outflow}
