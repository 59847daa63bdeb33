# Schäfer and Turek's 2D-1, with a probe on the front of the cylinder and one on its back.
# Right: the pressures there differ by 0.11752.
domain: {cells: [440, 82], spacing: 0.005}
geometry: {formula: (x - 0.2)^2 + (y - 0.2)^2 < 0.05^2}
time: {until_steady: 1e-4}
flow:
  viscosity: 1e-3
  boundaries:
    x-: {velocity: ["4 * 0.3 * y * (0.41 - y) / 0.41^2", 0]}
    x+: {pressure: 0}
    y-: wall
    y+: wall
output:
  probes: {front: [0.15, 0.2], back: [0.25, 0.2]}
