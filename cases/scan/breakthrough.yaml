# Water is pressed through the sand along x, and a tracer enters with it. All is in SI units.
geometry: {file: sand.tif, fluid: {below: 20000}, spacing: 10e-6}
time: {end: 4}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  steady: true
  boundaries: {x-: {pressure: 5}, x+: {pressure: 0}, y-: wall, y+: wall, z-: wall, z+: wall}
scalars:
  tracer:
    diffusivity: 1e-9
    velocity: flow
    boundaries: {x-: {value: 1}, x+: outflow, y-: no_flux, y+: no_flux, z-: no_flux, z+: no_flux}
output: {interval: 1}
