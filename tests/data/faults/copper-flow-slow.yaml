# Water flows over a copper plate that is heated from below.
# Right: by the balance of energy, outlet.x+ is 305.8.
domain: {cells: [16, 6], spacing: 2.5e-4, origin: [0, -5e-4]}
geometry: {formula: y < 0}
time: {until_steady: 1e-4}
constants: {water: 4.18e6}
flow:
  viscosity: 1e-6
  boundaries: {x-: {velocity: [2e-3, 0]}, x+: {pressure: 0}, y-: wall, y+: wall}
scalars:
  T:
    diffusivity: {fluid: 0.6 / water, solid: 400 / water}
    capacity: {fluid: 1, solid: 3.45e6 / water}
    velocity: flow
    initial: 300
    boundaries:
      x-: [{where: y > 0, flux: 300 * 2e-3}]
      x+: [{where: y > 0, type: outflow}]
      y-: {flux: 12122 / water}
      y+: no_flux
