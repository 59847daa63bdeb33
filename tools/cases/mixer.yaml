# Water enters both arms of a micro-mixer at 5 mm/s, and one of them brings a dye.
domain: {spacing: 2e-4}
time: {end: 8}
geometry:
  file: microMixer3d.stl
  fluid: inside
  openings:
    inlet: {near: [0.006, 0.007, 0.0005]}
    other: {near: [0.012, 0.007, 0.0005]}
    outlet: {near: [0.009, 0.034, 0.0005]}
flow:
  viscosity: 1e-6
  boundaries: {inlet: {rate: 1e-8}, other: {rate: 1e-8}, outlet: {pressure: 0}}
scalars:
  dye:
    diffusivity: 3e-8
    velocity: flow
    boundaries: {inlet: {value: 1}, other: {value: 0}, outlet: outflow}
