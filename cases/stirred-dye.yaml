# Two sheets of dye, wound up by three vortex tubes that cross and bend one another.
# In ParaView, contour the magnitude of the vorticity and volume-render the dyes.
domain:
  cells: [96, 96, 96]
time:
  steps: 1200
flow:
  viscosity: 0.006
  initial:
    vortex:
      - {center: [34, 48, 48], radius: 15, amplitude: 1.0, axis: z}
      - {center: [68, 48, 48], radius: 13, amplitude: -0.7, axis: z}
      - {center: [48, 22, 48], radius: 14, amplitude: 0.5, axis: x}
scalars:
  amber:
    diffusivity: 0.002
    velocity: flow
    initial: exp(-((y - 48) / 4)^2 - ((x - 30) / 20)^8 - ((z - 48) / 30)^8)
  teal:
    diffusivity: 0.002
    velocity: flow
    initial: exp(-((x - 68) / 4)^2 - ((y - 48) / 20)^8 - ((z - 48) / 30)^8)
output:
  every: 100
