# Heat passes through 10 mm of copper and 10 mm of water, in SI units. No initial value is given.
# Right: resistances in series: the hottest cell is at 305.809, and the flux is 0.0348 at both faces.
domain: {cells: [200, 1], spacing: 1e-4}
time: {until_steady: 1e-5}
scalars:
  T:
    diffusivity: "x < 0.01 ? 400 : 0.6"
    capacity: "x < 0.01 ? 3.45e6 : 4.18e6"
    boundaries: {x-: {flux: 348}, x+: {value: 300}}
