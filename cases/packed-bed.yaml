# Water is pumped through a 6 mm bed of grains, and a tracer enters with it. All is in SI units.
# The column tracer.outlet.x+ of history.csv is the breakthrough curve.
domain:
  cells: [120, 40, 40]
  spacing: 50e-6
geometry:
  formula: x > 1e-3 && x < 5e-3 && cos(2*pi*x/1e-3) * cos(2*pi*y/1e-3) + cos(2*pi*(x + z)/1e-3) > 0.8
time:
  end: 2
flow:
  viscosity: 1e-6
  initial: {density: 998}
  boundaries:
    x-: {velocity: [5e-3, 0, 0]}
    x+: {pressure: 0}
scalars:
  tracer:
    diffusivity: 1e-7
    velocity: flow
    boundaries: {x-: {value: 1}, x+: outflow}
output:
  every: 1000
  history_every: 50
