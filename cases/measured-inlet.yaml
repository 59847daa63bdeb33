# A pump doses a salt into a stream, along a measured curve with a short spike. All is in SI units.
# The dose is the area under the curve, 1.1 for each unit of the inlet's area, and all of it arrives.
domain: {cells: [200, 1], spacing: 1e-3}
time: {end: 60}
tables:
  dose: # or {file: dose.csv}
    points: [[0, 0], [5, 0.1], [10, 0.1], [15, 0], [20, 0], [20.001, 100], [20.002, 0], [60, 0]]
scalars:
  salt:
    diffusivity: 1e-6
    velocity: [2e-3, 0]
    boundaries: {x-: {flux: dose(t)}, x+: outflow}
