# The paper's figure 3, left: with 12 sigma_stress sigma_heat_flux = 1, the distortion of a D2Q9
# vortex does not depend on the direction of the stream.
domain:
  cells: [301, 301]
time:
  steps: 9000
precision: float64  # the vortex is a thousand times weaker than the stream
flow:
  viscosity: 0.0035
  scheme: {name: isotropic, sigma: {energy: 0.3, energy_square: 0.3}}
  initial:
    velocity: [0.03, 0]
    vortex: {center: [181.5, 150.5], radius: 8, amplitude: 0.001}
