# Two chemicals grow a coral of folded sheets from a few seeds: the reaction of Gray and Scott.
# In ParaView, contour `coral` at 0.2, and press play.
constants: {feed: 0.055, kill: 0.062}
domain:
  cells: [80, 80, 80]
  origin: [-40, -40, -40]
time:
  end: 2400
scalars:
  food:
    lattice: D3Q7
    diffusivity: 0.16
    initial: 1
    source: feed * (1 - food) - food * coral^2
  coral:
    lattice: D3Q7
    diffusivity: 0.08
    initial: "0.4 * (x^2 + y^2 + z^2 < 14^2) * (sin(x / 2 + z / 5) * sin(y / 2) * cos(z / 2 - x / 7) > -0.1)"
    source: food * coral^2 - (feed + kill) * coral
output:
  every: 100
