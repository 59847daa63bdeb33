# The lid-driven cavity at Reynolds number 100. Ghia, Ghia and Shin (1982) give -0.2109 for the
# velocity at the probe. For Reynolds number 1000, set flow.viscosity to 0.001 and use 128 cells.
domain:
  cells: [64, 64]
  spacing: 0.015625
time:
  until_steady: 2e-3
flow:
  viscosity: 0.01
  boundaries:
    x-: wall
    x+: wall
    y-: wall
    y+: {velocity: [1, 0]}
output:
  probes: {below_centre: [0.5, 0.4531]}
