"""The key `start_from`."""

import numpy as np
import pytest
from support.images import field

FIRST = """
domain: {cells: [30, 10], spacing: 1e-4}
time: {end: 2}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  boundaries: {x-: {rate: 1e-6}, x+: {pressure: 0}, y-: wall, y+: wall}
scalars:
  a:
    diffusivity: 1e-7
    velocity: flow
    boundaries: {x-: {value: 1}, x+: outflow, y-: no_flux, y+: no_flux}
checkpoint: {every: 100000}
"""
CHANGED = ["scalars.a.boundaries.x-.value=0", "scalars.b={diffusivity: 1e-7, initial: 5}"]
TAKE_OVER = ["--set", "start_from={file: a.out/fields.pvd}", "--output", "next"]


def test_it_takes_the_fields_and_lists_what_changed(advecta, folder):
    first = advecta.run_text(FIRST)
    changes = [word for setting in CHANGED for word in ("--set", setting)]
    assert (
        "use the key start_from" in advecta("run", "a.yaml", "--restart", *changes, code=2).stderr
    )
    summary = advecta.json("run", "a.yaml", *TAKE_OVER, *changes, "--set", "time.end=0")
    assert [note for note in summary["notes"] if "tail" not in note] == [
        "it takes over a, the flow from t=2 of the earlier run, and its time starts at 0",
        "changed: scalars.a.boundaries.x-.value is 1 there and 0 here",
        "changed: scalars.b.diffusivity is not given there and 1e-07 here",
        "changed: scalars.b.initial is not given there and 5 here",
    ]
    for name in ("a", "velocity"):
        wanted = field(folder / "a.out", name)
        assert field(folder / "next", name) == pytest.approx(
            wanted, abs=1e-5 * float(np.abs(wanted).max())
        )
    assert summary["flow"]["pressure.x-"] == pytest.approx(first["flow"]["pressure.x-"], rel=1e-3)
    assert summary["scalars"]["b"]["min"] == 5


@pytest.mark.parametrize(
    ("setting", "options", "words"),
    [
        ("output.fields=[velocity]", [], "its last frame lacks 'a'"),
        ("time.end=0", ["--output", "a.out", "--overwrite"], "a.out"),
        ("time.end=0", ["--set", "start_from.file=a.out"], "name the fields.pvd"),
    ],
)
def test_what_cannot_be_taken_over_is_refused(advecta, folder, setting, options, words):
    advecta.run_text(FIRST, setting)
    output = [] if "--output" in options else TAKE_OVER[2:]
    assert words in advecta("run", "a.yaml", *TAKE_OVER[:2], *output, *options, code=2).stderr
    assert (folder / "a.out/fields.pvd").exists()
