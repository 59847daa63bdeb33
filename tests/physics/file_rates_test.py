"""A velocity from a file keeps its flow rates as its divergence is removed."""

import numpy as np
import pytest
from support.images import write_image

BED = """
domain: {cells: [20, 10, 10], spacing: 1}
geometry: {formula: sin(x * 1.1) + sin(y * 1.3 + x / 5) + sin(z * 1.2) > 0.5, walls: staircase}
time: {until_steady: 1e-4}
"""

ROOM = """
domain: {cells: [16, 16], spacing: 1, origin: [0, 0]}
time: {until_steady: 1e-5}
scalars:
  age:
    diffusivity: 1e-3
    source: 1
    velocity: {file: u.vti}
    boundaries:
      x-: [{where: abs(y - 8) < 2, flux: 0, name: supply}]
      x+: outflow
      y-: no_flux
      y+: no_flux
"""


def test_a_flow_that_is_read_again_keeps_its_rate_in_narrow_pores(advecta, folder):
    flow = "flow: {viscosity: 0.1, boundaries: {x-: {pressure: 4e-3}, x+: {pressure: 0}}}"
    rate = advecta.run_text(BED + flow)["flow"]["flux.x-"]
    (folder / "a.out").rename(folder / "flow")
    velocity = "{file: flow/fields.pvd, frame: last, array: velocity}"
    ends = "{x-: {value: 1}, x+: outflow}"
    tracer = f"{{diffusivity: 1e-5, velocity: {velocity}, boundaries: {ends}}}"
    found = advecta.run_text(BED, f"scalars.c={tracer}")["scalars"]["c"]
    assert -found["flux.x+"] == pytest.approx(rate, rel=5e-3)
    lost = advecta.run_text(BED, f"scalars.c={tracer}", "scalars.c.keep_rates=none")
    assert -lost["scalars"]["c"]["flux.x+"] < 0.97 * rate


@pytest.mark.parametrize(("kept", "rate"), [("inlets", 0.6), ("outlets", 0.4)])
def test_the_age_follows_the_rate_that_is_kept(advecta, folder, kept, rate):
    """The jet is a hat that is wider than its opening, and fades on its way."""
    y, x = np.indices((17, 17))
    speed = 0.1 * np.maximum(0, 1 - abs(y - 8) / 6) * (1 - x / 48)
    write_image(folder / "u.vti", {"u": np.stack([speed, 0 * x, 0 * x], -1)[None]})
    summary = advecta.run_text(ROOM, f"scalars.age.keep_rates={kept}")
    age = summary["scalars"]["age"]
    assert (age["given_rate.supply"], age["given_rate.x+"]) == pytest.approx((0.6, -0.4), rel=1e-6)
    assert (age["rate.supply"], age["rate.x+"]) == pytest.approx((rate, -rate), rel=1e-6)
    assert age["outlet.x+"] == pytest.approx(16 * 16 / rate, rel=1e-3)
    assert any("0.6 enters and 0.4 leaves" in w for w in summary["warnings"]) == (kept == "inlets")
