# The ABC flow, whose vorticity equals its velocity. Both decay by exp(-viscosity t).
domain:
  cells: [32, 32, 32]
  spacing: 0.19634954084936207  # 2 pi / 32
time:
  end: 1
flow:
  viscosity: 0.2
  initial:
    velocity:
      - (sin(z) + cos(y)) / 2
      - (sin(x) + cos(z)) / 2
      - (sin(y) + cos(x)) / 2
    pressure: -(sin(z) * cos(y) + sin(x) * cos(z) + sin(y) * cos(x)) / 4
