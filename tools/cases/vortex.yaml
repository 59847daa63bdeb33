# The Taylor-Green vortex at a Reynolds number of 1600, which breaks down into turbulence.
domain: {cells: [128,128,128], spacing: 2*pi/128}
time: {end: 10}
flow:
  viscosity: 1/1600
  initial:
    velocity: [sin(x)*cos(y)*cos(z), -cos(x)*sin(y)*cos(z), 0]
    pressure: (cos(2*x)+cos(2*y))*(cos(2*z)+2)/16
output: {history_every: 80, fields: []}
