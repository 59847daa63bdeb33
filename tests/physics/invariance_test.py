"""A result does not depend on the units, the order of the axes or a mirror image."""

import json

import numpy as np
import pytest
from random_cases import Frame
from support.images import field


def case(seed, frame):
    """Across the seeds, every kind of boundary meets every other."""
    random = np.random.default_rng(seed)
    count = len(frame.order)
    cells = [int(n) for n in random.integers(7, 12, count)]
    speed = frame.length / frame.time
    flux = speed * frame.amount
    walls = [
        "no_flux",
        {"value": frame.formula("0.5 + 0.2 * sin({0} + {t})", frame.amount)},
        {"flux": frame.formula("0.05 * cos({0})", flux)},
        {"transfer": {"rate": 0.3 * speed, "ambient": 0.4 * frame.amount}},
    ]
    lid = {"velocity": frame.vector(["0.5", "0", "0"], speed)}
    inlet = {"velocity": frame.vector(["0.6 + 0.1 * sin({1} + {t})", "0", "0"], speed)}
    ends = [{"value": frame.formula("{1} > 0.2", frame.amount)}, "outflow"]
    sides = [[walls[i] for i in random.integers(0, 4, 2)] for _ in range(2)]
    flow_sides = [[["wall", "slip", lid][i] for i in random.integers(0, 3, 2)] for _ in range(2)]
    given = frame.vector(["0.7 + 0.2 * sin({1} + {2})", "0", "0"], speed)
    dye = {
        "diffusivity": random.uniform(0.02, 0.5) * speed * frame.length,
        "velocity": "flow" if seed % 3 else given,
        "divergence_free": seed % 5 > 0,
        "initial": frame.formula("0.5 + 0.3 * sin({0} + 2 * {1} + 3 * {2})", frame.amount),
        "source": frame.formula("0.01 * (1 + cos({0} / 2))", frame.amount / frame.time),
        "decay": 0.03 / frame.time,
        "boundaries": frame.faces([ends, *sides]) | {"solid": walls[seed % 4]},
    }
    flow = {
        "viscosity": 0.8 * speed * frame.length,
        "force": frame.listed([0.002 * s * speed / frame.time for s in frame.signs]),
        "boundaries": frame.faces([[inlet, {"pressure": 0.1 * speed**2}], *flow_sides]),
    }
    return {
        "domain": {
            "cells": frame.listed(cells),
            "spacing": frame.length,
            "origin": frame.listed([-n / 2 * frame.length for n in cells]),
        },
        "time": {"end": 4 * frame.time},
        "precision": "float64",
        "geometry": {"formula": frame.formula("({0} - 0.3)^2 + ({1} + 0.6)^2 + ({2})^2 < 3.123")},
        "flow": flow,
        "scalars": {"dye": dye},
    }


@pytest.mark.parametrize("seed", range(24))
def test_the_fields_are_the_same_in_any_frame(advecta, folder, seed):
    random = np.random.default_rng(1000 + seed)
    count = 3 if seed % 7 < 3 else 2
    plain = Frame(list(range(count)), [1] * count)
    order, signs = random.permutation(count).tolist(), random.choice([-1, 1], count).tolist()
    turned = Frame(order, signs, *(10 ** random.uniform(-6, 6, 3)).tolist())
    results = []
    for frame in [plain, turned]:
        summary = advecta.run_text(json.dumps(case(seed, frame)))
        along = field(folder / "a.out", "velocity")[..., frame.order[0]] * frame.signs[0]
        dye = field(folder / "a.out", "dye")
        fields = [dye / frame.amount, along * frame.time / frame.length]
        results.append((summary["steps"], [frame.restore(values) for values in fields]))
    assert results[0][0] == results[1][0]
    np.testing.assert_allclose(results[0][1], results[1][1], rtol=0, atol=1e-8)
