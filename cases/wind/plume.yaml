# A chimney emits 10 g/s into the wind over a hill. All is in SI units.
domain: {spacing: 6}
time: {end: 240}
scalars:
  smoke:
    diffusivity: 3            # that of the eddies
    velocity: {file: wind.vtu, array: U}
    injections: [{at: [60, 0, 25], rate: 0.01}]
    boundaries: {x-: {value: 0}, x+: outflow, y-: no_flux, y+: no_flux, z-: no_flux, z+: no_flux}
output:
  every: 500
  history_every: 20
  probes: {hilltop: [280, 0, 60], village: [480, 0, 4]}
