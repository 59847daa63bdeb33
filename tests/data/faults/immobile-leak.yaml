# A scalar that should not move. Its diffusivity is tiny.
# Right: the step stays where it is, so the probes read 1 and 0.
domain: {cells: [50, 1], spacing: 1e-3}
time: {end: 1000, step: 1}
scalars:
  s: {diffusivity: 1e-30, initial: x < 0.025, boundaries: {x-: no_flux, x+: no_flux}}
output: {probes: {inside: [0.0245, 5e-4], outside: [0.0255, 5e-4]}}
