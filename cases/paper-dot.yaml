# The paper's figure 2: a dot advected on D2Q9 stays round under either isotropy condition,
# and goes lopsided under neither.
domain:
  cells: [101, 101]
time:
  steps: 3200
scalars:
  usual_heat_flux:  # d1 = -1
    diffusivity: 0.008
    velocity: [0.1, 0]
    scheme: cubic-1
    initial: &dot {gaussian: {center: [33.5, 50.5], radius: 5}}
  paired_rates:  # 12 sigma_flux sigma_stress = 1
    diffusivity: 0.008
    velocity: [0.1, 0]
    scheme: cubic-2
    initial: *dot
  neither:
    diffusivity: 0.008
    velocity: [0.1, 0]
    scheme: {d1: 0}
    initial: *dot
