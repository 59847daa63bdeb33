geometry: {file: ketton.tif, spacing: 15e-6}
time: {end: 4}
scalars:
  tracer:
    diffusivity: 1e-9
    velocity: {file: flow.out/fields.pvd, frame: last, array: velocity}
    boundaries: {x-: {value: 1}, x+: outflow, y-: no_flux, y+: no_flux, z-: no_flux, z+: no_flux}
