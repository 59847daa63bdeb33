"""Runs that diverge, and runs that only look as if they did."""

import re

import numpy as np
import pytest
from support.images import field, frames
from support.results import history

REPORT = re.compile(
    r"error: '(\w+)' has diverged by step (\d+): .* at the position \((.*)\)\. Likely cause: (.*)"
)

# The velocity is too fast for the scheme only around (40, 10).
JET = """\
domain: {cells: [60, 50]}
time: {steps: 1e6}
scalars:
  dye:
    diffusivity: 0.001
    velocity: [0.9 * exp(-((x - 40)^2 + (y - 10)^2) / 30), 0]
    scheme: bgk
    initial: 1 + sin(x + y) / 10
output: {every: 1e5}
checkpoint: {every: 10}
"""


def diverge(advecta, *arguments):
    message = advecta("run", *arguments, "--quiet", code=1).stderr.splitlines()[-1]
    name, step, position, cause = REPORT.fullmatch(message).groups()
    return name, int(step), np.fromstring(position, sep=","), cause


@pytest.mark.parametrize("precision", ["float32", "float64"])
def test_it_stops_soon_with_field_step_position_and_cause(advecta, folder, precision):
    (folder / "jet.yaml").write_text(JET)
    name, step, position, cause = diverge(
        advecta, "jet.yaml", "--force", "--set", f"precision={precision}"
    )
    assert name == "dye"
    assert step < 500
    assert np.hypot(*(position - [40, 10])) < 8
    assert "linearly unstable" in cause
    assert not (folder / "jet.out/summary.json").exists()
    assert np.isfinite(list(history(folder / "jet.out").values())).all()


def test_a_flow_that_is_driven_too_hard_is_named(advecta, folder):
    case = "domain: {cells: [8, 8]}\ntime: {steps: 1e6}\nflow: {viscosity: 0.1, force: [1e-3, 0]}"
    (folder / "a.yaml").write_text(case)
    name, step, _, cause = diverge(advecta, "a.yaml")
    assert name == "flow"
    assert step <= 1012  # it reaches a cell a step at step 1000
    assert "shorten time.step" in cause


@pytest.mark.parametrize("steps", [0, 1, 11])
def test_no_run_ends_well_with_a_value_that_is_not_a_number(advecta, folder, steps):
    huge = ["--set", "scalars.dye.initial=1e39 * sin(x)", "--set", f"time.steps={steps}"]
    assert "too large for the precision" in diverge(advecta, "dot.yaml", *huge)[3]
    assert not list(folder.glob("dot.out/fields*"))


@pytest.mark.parametrize(
    "setting",
    [
        "source=(t > 300) * 1e9",
        "source=1e-30 * exp(t / 10)",
        "boundaries={x-: {value: 't > 300 ? 1e9 : 1e-9'}, x+: outflow}",
        "boundaries={x-: {flux: 1e9}, x+: no_flux}",
    ],
)
def test_a_scalar_that_is_made_to_grow_has_not_diverged(advecta, folder, setting):
    dye = "scalars.dye={diffusivity: 0.1, scheme: bgk, initial: 1e-20}"
    settings = ["domain.cells=[8, 8]", "time.steps=700", "output={}", dye, f"scalars.dye.{setting}"]
    advecta("run", "dot.yaml", *(word for s in settings for word in ("--set", s)))
    assert list(frames(folder / "dot.out")) == [0, 700]
    assert field(folder / "dot.out", "dye").max() > 1
