# The residence times of a solute in a laminar pipe flow, on the default lattice.
# Right: without diffusion, F = 1 - (mean time / 2t)^2 = 0.556 at the end; a random walk with it gives 0.553.
domain: {cells: [100, 18, 18], spacing: 1.25e-4, origin: [0, -1.125e-3, -1.125e-3]}
geometry: {formula: y^2 + z^2 > 1e-3^2}
time: {end: 0.9375}
scalars:
  c:
    diffusivity: 1e-9
    velocity: [0.02 * (1 - (y^2 + z^2) / 1e-3^2), 0, 0]
    boundaries: {x-: {value: 1}, x+: outflow}
