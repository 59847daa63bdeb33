# Clean water flushes the column that the example 'sorption' has loaded. Run that one first.
start_from: {file: sorption.out/fields.pvd}
domain: {cells: [100, 1], spacing: 1e-3}
time: {end: 200}
constants: {binding: 1, release: 0.1, sites: 2.2}
scalars:
  c:
    diffusivity: 1e-6
    velocity: [1e-3, 0]
    source: release * s - binding * c * (sites - s)
    boundaries: {x-: {flux: 0}, x+: outflow}
  s:
    diffusivity: 0 # it stays where it is
    source: binding * c * (sites - s) - release * s
