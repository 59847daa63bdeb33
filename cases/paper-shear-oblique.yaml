# The paper's D2Q13 shear waves A and B, (5, 12) and (10, 24), in a stream along their wave vector.
# They travel at 0.9959 and 0.9827 of its speed. Both are weak enough to share one box.
domain:
  cells: [240, 240]
time:
  steps: 1000
precision: float64
flow:
  lattice: D2Q13
  viscosity: 0.003
  # The paper gives no parameters. These are fitted to its table of shear waves.
  scheme:
    c1: -0.52
    sigma: {heat_flux: 0.12, heat_flux_2: 0.12, energy: 0.2, energy_square: 0.2, energy_cube: 0.2, stress_energy: 0.2}
  initial:
    velocity:
      - 0.05 * 5/13 - 1e-6 * 12/13 * (cos(2*pi*(5*x + 12*y)/240) + cos(4*pi*(5*x + 12*y)/240))
      - 0.05 * 12/13 + 1e-6 * 5/13 * (cos(2*pi*(5*x + 12*y)/240) + cos(4*pi*(5*x + 12*y)/240))
