"""Small seeded cases of scalars, drawn from all that rounds and implicit steps must handle."""

import numpy as np

AXES = "xyz"


def wall(random):
    return random.choice(
        [
            "no_flux",
            "no_flux",
            {"value": round(random.uniform(0, 2), 2)},
            {"flux": 0.002},
            {"transfer": {"rate": round(random.uniform(0.01, 0.3), 2), "ambient": 0.5}},
            {"flux": "-0.02 * c"},
        ]
    )


def geometry(random, cells):
    centre = [size * random.uniform(0.4, 0.6) for size in cells]
    square = " + ".join(f"({axis} - {at:.2f})^2" for axis, at in zip(AXES, centre, strict=False))
    kind = random.choice(["none", "ball", "shell", "steps"])
    if kind == "none":
        return None
    if kind == "shell":  # with a closed pore
        return {"formula": f"{square} < 9 && {square} > 1.7"}
    return {"formula": f"{square} < 6"} | ({"walls": "staircase"} if kind == "steps" else {})


def random_scalars(seed):
    """Without its time. The first scalar is called c."""
    random = np.random.default_rng(seed)
    cells = [14, 9] if random.random() < 0.7 else [11, 8, 7]
    solid = geometry(random, cells)
    diffusivity = float(random.choice([0.1, 0.03, 0.004]))
    speed = float(random.choice([0, 0.02, 0.08])) if diffusivity > 0.01 else 0.08
    ends = {"x-": {"value": "1 + sin(y) / 2"}, "x+": "outflow" if speed else {"value": 0}}
    if speed and random.random() < 0.3:
        ends["x-"] = {"flux": speed}
    for axis in AXES[1 : len(cells)]:
        if random.random() < 0.7:
            ends |= {f"{axis}-": wall(random), f"{axis}+": "no_flux"}
    c = {"diffusivity": diffusivity, "initial": "0.3 + x / 50", "boundaries": ends}
    if speed:
        c["velocity"] = [f"{speed} * (1 + sin(y) / 4)", 0, 0][: len(cells)]
        c["divergence_free"] = True
    material = random.choice(["none", "none", "layers", "conducts"])
    if material == "layers":
        c |= {"diffusivity": f"{diffusivity} * (x < 6 ? 1 : 0.3)", "capacity": "1 + y / 9"}
    if material == "conducts" and solid:
        c |= {
            "diffusivity": {"fluid": diffusivity, "solid": 0.5},
            "capacity": {"fluid": 1, "solid": 2},
        }
    elif solid:
        ends["solid"] = wall(random)
    extras = [
        {},
        {},
        {"decay": 0.004},
        {"source": "1e-3 * cos(x)", "decay": 0.01},
        {"source": "-0.01 * c^2"},
    ]
    c |= extras[random.integers(len(extras))]
    scalars = {"c": c}
    if random.random() < 0.2:
        plain_ends = {name: "no_flux" for name in ends if name != "solid"} | {
            "x-": {"value": 0.2},
            "x+": ends["x+"],
        }
        scalars["d"] = {key: c[key] for key in ("velocity", "divergence_free") if key in c}
        scalars["d"] |= {
            "diffusivity": 0.05,
            "source": "0.01 * c - 0.02 * d * (1 + c)",
            "boundaries": plain_ends,
        }
    case = {"domain": {"cells": cells, "spacing": 1}, "scalars": scalars}
    return case | ({"geometry": solid} if solid else {})
