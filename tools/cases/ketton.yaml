geometry: {file: ketton.tif, spacing: 15e-6}
time: {end: 4}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  steady: true
  boundaries: {x-: {pressure: 20}, x+: {pressure: 0}, y-: wall, y+: wall, z-: wall, z+: wall}
scalars:
  tracer:
    diffusivity: 1e-9
    velocity: flow
    boundaries: {x-: {value: 1}, x+: outflow, y-: no_flux, y+: no_flux, z-: no_flux, z+: no_flux}
