# A wall dissolves into a laminar channel flow, on the default lattice. The layer grows to about four cells.
# Right: flux.y- is 9.14e-8, by marching along x with 2000 cells across (the Lévêque limit is 9.24e-8).
domain: {cells: [200, 40], spacing: 2.5e-5}
time: {end: 8}
scalars:
  c:
    diffusivity: 1e-9
    velocity: [60 * y * (1 - y / 1e-3), 0]
    boundaries: {x-: {flux: 0}, x+: outflow, y-: {value: 1}, y+: no_flux}
