# Permeation in time through two layers whose diffusivities differ by a factor of 1e5. It takes half a minute.
# Right: by the Fourier series of the slow layer, 1.001e-15 enters and 0.999e-15 leaves at the end.
domain: {cells: [20, 1], spacing: 5e-6}
time: {end: 2e5}
scalars:
  c: {diffusivity: "x < 5e-5 ? 1e-9 : 1e-14", boundaries: {x-: {value: 1}, x+: {value: 0}}}
