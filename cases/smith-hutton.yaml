# Smith and Hutton (1982): a steep profile enters through the left half of the lower face, turns
# through 180 degrees, and leaves through the right half.
domain:
  cells: [200, 100]
  spacing: 0.01
  origin: [-1, 0]
time:
  until_steady: 1e-3
scalars:
  dye:
    diffusivity: 0.001
    velocity: [2 * y * (1 - x^2), -2 * x * (1 - y^2)]
    boundaries:
      y-:
        - {where: x < 0, value: 1 + tanh(10 * (2 * x + 1))}
        - outflow
      x-: &outer {value: 1 - tanh(10)}
      x+: *outer
      y+: *outer
