# A case to start from: a puff of dye drifts down a channel, and decays.
# Use any one system of units; this is SI. `advecta check` says what it will do and need.
domain:
  cells: [96, 32, 32]      # two numbers make it 2-D; put the longest side along x
  spacing: 1e-3            # the size of a cell
time:
  end: 6                   # or steps: N, or until_steady: 1e-5. The program chooses the step
scalars:
  dye:                     # any name, and any number of them
    diffusivity: 2e-6
    # Numbers, formulas of x y z t, {file: u.vti}, or the word flow if the case has one.
    velocity: [0.01 * sin(pi * y / 0.032), 0, 0]
    initial: {gaussian: {center: [0.02, 0.016, 0.016], radius: 0.005}}
    decay: 0.05            # a first-order rate; source adds dye
    boundaries:            # a face that is not named is periodic
      x-: {value: 0}
      x+: outflow
      y-: no_flux
      y+: no_flux
output:
  every: 100               # steps between frames
  probes: {downstream: [0.06, 0.016, 0.016]}  # a column in history.csv
checkpoint:
  every: 10000             # `advecta run --restart` goes on from the last one
