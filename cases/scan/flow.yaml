# Water is pressed through the sand, along x. All is in SI units.
geometry: {file: sand.tif, fluid: {below: 20000}, spacing: 10e-6}
time: {until_steady: 1e-3}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  boundaries: {x-: {pressure: 5}, x+: {pressure: 0}, y-: wall, y+: wall, z-: wall, z+: wall}
