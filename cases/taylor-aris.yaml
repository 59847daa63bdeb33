# Taylor-Aris dispersion: shear in a channel spreads a band of dye along it, as if the diffusivity
# were larger by the factor 1 + Pe^2/210, where Pe = mean speed * gap / diffusivity = 20.
domain:
  cells: [800, 32]
time:
  steps: 6000
scalars:
  dye:
    diffusivity: 0.08
    velocity: [0.3 * y/32 * (1 - y/32), 0]
    initial: exp(-((x - 200) / 10)^2)
    boundaries: {y-: no_flux, y+: no_flux}
output:
  every: 1000
