# The Taylor-Green vortex, in physical units: its velocity decays by exp(-2 viscosity t).
domain:
  cells: [64, 64]
  spacing: 0.09817477042468103  # 2 pi / 64
time:
  end: 1
flow:
  viscosity: 0.1
  initial:
    velocity: [sin(x) * cos(y), -cos(x) * sin(y)]
    pressure: (cos(2*x) + cos(2*y)) / 4
