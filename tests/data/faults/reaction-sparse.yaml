# A second-order decay in a disc that fills 44% of its box, so that only the fluid is stored.
# Right: a = 1 / (1 + 0.01 t) = 0.8333 at t = 20.
domain: {cells: [32, 32]}
geometry: {formula: (x - 16)^2 + (y - 16)^2 > 12^2}
time: {steps: 20}
scalars:
  a: {diffusivity: 0.1, initial: 1, source: -0.01 * a * a}
