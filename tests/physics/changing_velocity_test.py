"""A velocity that is no product f(x) g(t), whose weights are made anew on the device."""

import numpy as np
import pytest
from support.images import field

PHASE = "2 * pi * (x - 0.05 * t) / 48"
# The first wave is a gradient, which the projection must remove.
VELOCITY = [f"0.05 + 0.02 * sin({PHASE})", f"0.03 * sin({PHASE})"]
DYE = {"diffusivity": 0.002, "velocity": VELOCITY, "divergence_free": True}


def case(**sections):
    dye = DYE | {"initial": "exp(-(y - 20)^2 / 18)"}
    common = {"domain": {"cells": [48, 40]}, "time": {"end": 120, "step": 1}}
    return common | {"scalars": {"dye": dye}} | sections


def runs(advecta, emulated):
    return [
        (advecta, "cpu"),
        (emulated, "cuda"),
        (advecta, "reference"),
        (advecta.on_ranks(2), "cpu"),
    ]


def test_a_wave_that_travels_with_the_stream_shears_a_stripe(advecta, emulated, folder):
    advecta.write_json("a.json", case())
    x, y = np.arange(48) + 0.5, np.arange(40) + 0.5
    exact = 20 + 0.03 * 120 * np.sin(2 * np.pi * (x - 0.05 * 120) / 48)
    for program, backend in runs(advecta, emulated):
        program("run", "a.json", "--overwrite", "--backend", backend)
        dye = field(folder / "a.out", "dye")[0]
        np.testing.assert_allclose(y @ dye / dye.sum(axis=0), exact, atol=0.05)


@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_all_agree_around_a_pebble(advecta, emulated, folder, storage):
    pebble = {"formula": "(x - 20)^2 + (y - 19)^2 < 30"}
    advecta.write_json("a.json", case(geometry=pebble, precision="float64"))
    options = ["--set", "time.end=12", "--overwrite", "--backend"]
    fields = []
    for program, backend in runs(advecta, emulated):
        program("run", "a.json", *options, backend, env={"ADVECTA_STORAGE": storage})
        fields.append(field(folder / "a.out", "dye"))
    for other in fields[1:]:
        np.testing.assert_allclose(other, fields[0], atol=1e-11)
