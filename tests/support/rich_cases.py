"""Small cases with materials, reactions, injections and formulas of the time."""

PEBBLE = {"formula": "(x - 7)^2 + (y - 3)^2 + (z - 1)^2 < 5"}
ENDS = {"x-": {"value": "0.5 + sin(t / 4) / 5 * cos(y)"}, "x+": "outflow"}
SIDES = {"y-": "no_flux", "y+": "no_flux"}
EVERY_FUNCTION = (
    "sin(w) + cos(w) + tan(w / 99) + asin(1 / w) + acos(1 / w) + atan(w) + sinh(1 / w)"
    " + cosh(1 / w) + tanh(w / 9) + asinh(w) + acosh(w) + atanh(1 / w) + exp(-w) + log(w)"
    " + log2(w) + log10(w) + sqrt(w) + abs(9 - w) + sign(w) + floor(w / 7.13) + rint(w / 7.13)"
    " + erf(1 / w) + erfc(w / 9)"
    " + w^0.7 + mod(w, 1.371) + atan2(w, 3) + min(w, 5) + (w > 6.03 && w != 3 ? 1 : w^3 / 99)"
).replace("w", "(1.5 + x + t / 9)")


def channel(axes):
    ends = {"x-": {"velocity": ["0.02 + 0.01 * sin(t / 5)", 0, 0][:axes]}, "x+": {"pressure": 0}}
    return {"viscosity": 0.05, "scheme": "trt", "boundaries": ends | {"y-": "wall", "y+": "wall"}}


def reacting(axes):
    """A stiff reaction, one at a wall, and a scalar that they only name."""
    carried = {"diffusivity": 0.03, "velocity": "flow", "boundaries": ENDS | SIDES}
    rate = "40 * a * b * (1 + q)"
    a = carried | {"source": f"-{rate}", "decay": 0.01}
    a["boundaries"] = ENDS | SIDES | {"solid": {"flux": "-0.1 * a"}}
    b = carried | {
        "source": f"-{rate}",
        "initial": "x > 9",
        "boundaries": SIDES | ENDS | {"x-": {"value": 0}},
    }
    b["injections"] = [{"at": [3.3, 4.6, 2.1][:axes], "rate": "0.01 * (1 + sin(t))"}]
    q = carried | {"source": "1e-3 * sin(x - t / 3)", "capacity": "1.5 + sin(x) / 3"}
    flow = channel(axes) | {"force": ["1e-4 * sin(y + t / 7)", "1e-5 * cos(t)", 0][:axes]}
    return {"geometry": PEBBLE, "flow": flow, "scalars": {"a": a, "b": b, "q": q}}


def conducting(axes):
    heat = {"diffusivity": {"fluid": [0.02, 0.03, 0.01][:axes], "solid": 0.07}, "velocity": "flow"}
    heat |= {"capacity": {"fluid": 0.8, "solid": "2 + y / 9"}, "initial": "0.5 + sin(x * y) / 3"}
    heat |= {"source": "0.02 * dye", "boundaries": ENDS | {"y-": {"flux": 1e-3}, "y+": "no_flux"}}
    dye = {"diffusivity": 0.04, "velocity": "flow", "boundaries": ENDS | SIDES}
    geometry = {"formula": "(x - 7)^2 + (y - 1)^2 + (z - 1)^2 < 9"}
    return {"geometry": geometry, "flow": channel(axes), "scalars": {"heat": heat, "dye": dye}}


def pulsing(axes):
    """Velocities of the form f(x) g(t) in both forms, and one that has not that form."""
    pulse = ["0.05 * sin(t / 6) * (1 + sin(y))", "-0.03 * sin(t / 6)", 0][:axes]
    dye = {"diffusivity": 0.05, "velocity": pulse, "initial": "0.5 + sin(x * y) / 3"}
    plain = dye | {"scheme": "bgk"}
    wave = plain | {"velocity": ["0.05 * sin(y - t / 5)", 0.01, 0][:axes]}
    scalars = {"a": dye | {"boundaries": ENDS}, "b": plain | {"source": "-0.03 * b^2"}}
    return {"scalars": scalars | {"c": wave | {"source": f"1e-4 * ({EVERY_FUNCTION})"}}}


def rich_case(make, axes, steps=35):
    cells = [19, 10] if axes == 2 else [13, 7, 6]
    output = {"every": steps, "probes": {"p": [1.3] * axes}}
    return {"domain": {"cells": cells}, "time": {"steps": steps}, "output": output} | make(axes)
