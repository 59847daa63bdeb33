# A Gaussian dot of dye, carried obliquely through a periodic box while it diffuses.
# The exact solution is known, so the run ends by printing its error.
domain:
  cells: [128, 128, 128]
time:
  steps: 1000
scalars:
  dye:
    diffusivity: 0.008
    velocity: [0.08, 0.048, 0.036]
    initial: {gaussian: {center: [24, 40, 46], radius: 5}}
output:
  every: 100
