# Salt diffuses through the sand, between two fixed values.
geometry: {file: sand.tif, fluid: {below: 20000}, spacing: 10e-6}
time: {until_steady: 1e-3}
scalars:
  salt:
    diffusivity: 1e-9
    boundaries: {x-: {value: 1}, x+: {value: 0}, y-: no_flux, y+: no_flux, z-: no_flux, z+: no_flux}
