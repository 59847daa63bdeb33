# A column with Langmuir sorption, whose sorbed amount s does not move.
# Right: by finite volumes on 400 cells, the totals are 6.567e-5 for c and 1.3433e-4 for s.
domain: {cells: [100, 1], spacing: 1e-3}
time: {end: 200}
constants: {binding: 1, release: 0.1, sites: 2.2}
scalars:
  c:
    diffusivity: 1e-6
    velocity: [1e-3, 0]
    source: release * s - binding * c * (sites - s)
    boundaries: {x-: {flux: 1e-3}, x+: outflow}
  s:
    diffusivity: 0
    source: binding * c * (sites - s) - release * s
    boundaries: {x-: no_flux, x+: no_flux}
