# One channel of a copper heat sink that water cools. T is the rise over the inlet, in kelvin.
domain: {cells: [96, 24, 32], spacing: 5e-5}
geometry: {formula: z < 4e-4 || y < 4e-4} # the base and a fin
time: {until_steady: 1e-4}
constants: {water: 4.18e6} # its heat capacity per volume
flow:
  viscosity: 1e-6
  initial: {density: 998}
  boundaries: {x-: {rate: 1e-8}, x+: {pressure: 0}, z-: wall, z+: wall}
scalars:
  T:
    diffusivity: {fluid: 0.6 / water, solid: 390 / water}
    velocity: flow
    boundaries: {x-: {flux: 0}, x+: outflow, z-: {flux: 1e5 / water}, z+: no_flux}
