# The flow for the README's picture. tools/figures.py runs it beside the scan.
geometry: {file: ketton.tif, spacing: 15e-6}
time: {until_steady: 1e-2}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  boundaries: {x-: {pressure: 20}, x+: {pressure: 0}, y-: wall, y+: wall, z-: wall, z+: wall}
output: {directory: flow.out, fields: [velocity]}
