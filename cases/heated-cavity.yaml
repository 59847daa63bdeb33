# Convection in a square with a hot and a cold side, at Rayleigh number 1e4 and Prandtl number 0.71.
# In these units heat.flux.x- is the Nusselt number; de Vahl Davis (1983) gives 2.238.
domain:
  cells: [48, 48]
  spacing: 0.020833333333333332
time:
  until_steady: 1e-4
flow:
  viscosity: 0.71
  buoyancy: {scalar: heat, acceleration: [0, 7100], reference: 0.5}  # Rayleigh times Prandtl
  boundaries: {x-: wall, x+: wall, y-: wall, y+: wall}
scalars:
  heat:
    diffusivity: 1
    velocity: flow
    initial: 1 - x
    boundaries: {x-: {value: 1}, x+: {value: 0}, y-: no_flux, y+: no_flux}
