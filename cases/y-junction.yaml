# Water and a dye split between the two branches of a channel that comes from an STL file.
# The columns flow.flux.wide and flow.flux.narrow of history.csv give the split. All is in SI units.
domain: {spacing: 1.4e-4}
geometry:
  file: y-junction.stl
  fluid: inside
  scale: 1e-3 # the file is in millimetres
  openings: # 'advecta check' lists the flat patches and their centres
    inlet: {near: [0, 0, 0.0008]}
    wide: {near: [0.0142, 0.0048, 0.0008]}
    narrow: {near: [0.0123, -0.005, 0.0008]}
time: {end: 2}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  boundaries: {inlet: {rate: 5e-8}, wide: {pressure: 0}, narrow: {pressure: 0}}
scalars:
  dye:
    diffusivity: 1e-7
    velocity: flow
    boundaries: {inlet: {value: 1}, wide: outflow, narrow: outflow}
output: {every: 2000, history_every: 100}
