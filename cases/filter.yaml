# Water is pumped through a filter that is 2 mm thick and fills a flat channel. All is in SI units.
# Darcy's law gives the filter a pressure drop of 2 Pa, and the channel adds next to nothing.
domain: {cells: [100, 40], spacing: 1e-4}
time: {until_steady: 1e-4}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  permeability: "abs(x - 5e-3) < 1e-3 ? 1e-10 : inf"
  boundaries: {x-: {rate: 4e-7}, x+: {pressure: 0}, y-: wall, y+: wall}
