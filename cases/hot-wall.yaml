# Heat passes a wall of 10 cm, which conducts four times as well at 600 K as at 300 K.
# The flux follows from the mean of the diffusivity between the two temperatures.
domain: {cells: [50, 1], spacing: 2e-3}
time: {until_steady: 1e-5}
scalars:
  T:
    diffusivity: 1e-6 * (1 + (T - 300) / 100)
    initial: 300
    boundaries: {x-: {value: 600}, x+: {value: 300}}
