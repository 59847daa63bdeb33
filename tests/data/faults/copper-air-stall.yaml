# A copper plate between two equal gaps of air, in SI units.
# Right: by symmetry the copper ends at 305.
domain: {cells: [30, 1], spacing: 1e-3}
geometry: {formula: x > 0.01 && x < 0.02}
time: {until_steady: 1e-4}
scalars:
  T:
    diffusivity: {fluid: 0.026, solid: 400}
    capacity: {fluid: 1200, solid: 3.45e6}
    initial: 310
    boundaries: {x-: {value: 310}, x+: {value: 300}}
output: {probes: {copper: [0.015, 5e-4]}}
