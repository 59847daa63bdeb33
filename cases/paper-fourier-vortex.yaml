# The setting of the paper's figure 5: a small weak vortex in a stream at 14 degrees. Its distortion
# is what the scheme's dispersion does to each of its Fourier components.
domain:
  cells: [80, 80]
time:
  steps: 600
precision: float64
flow:
  viscosity: 0.005
  scheme: {sigma: {energy: 0.3, heat_flux: 0.3, energy_square: 0.3}}
  initial:
    velocity: [0.0679207, 0.0169345]
    vortex: {center: [20, 35], radius: 4, amplitude: 1e-6}
