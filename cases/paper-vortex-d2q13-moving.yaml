# The paper's figure 4, left: anomalous advection distorts a D2Q13 vortex in a stream.
domain:
  cells: [363, 363]
time:
  steps: 2770
precision: float64  # the vortex is a thousand times weaker than the stream
flow:
  lattice: D2Q13
  viscosity: 0.003
  # The paper gives no parameters. These are fitted to its table of shear waves.
  scheme:
    c1: -0.52
    sigma: {heat_flux: 0.12, heat_flux_2: 0.12, energy: 0.2, energy_square: 0.2, energy_cube: 0.2, stress_energy: 0.2}
  initial:
    velocity: [0.1, 0]
    vortex: {center: [267.5, 181.5], radius: 11, amplitude: 0.001}
