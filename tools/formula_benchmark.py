"""Measures what formulas of the time, reactions and materials cost, in alternating runs.

Usage: tools/formula_benchmark.py [CELLS_ON_A_SIDE] [ROUNDS]
"""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

PROGRAM = Path(__file__).resolve().parents[1] / "build/advecta"
Case = dict[str, Any]


def channel(inlet: str) -> Case:
    ends = {"x-": {"velocity": [inlet, 0, 0]}, "x+": {"pressure": 0}, "y-": "wall", "y+": "wall"}
    return {"flow": {"viscosity": 0.05, "boundaries": ends}}


def fed(inlet: str) -> Case:
    ends = {"x-": {"value": inlet}, "x+": "outflow"}
    return {"scalars": {"c": {"diffusivity": 0.02, "velocity": [0.05, 0, 0], "boundaries": ends}}}


def stirred(factor: str, **keys: str) -> Case:
    velocity = [f"0.05 * sin(y / 5) * {factor}", f"0.03 * cos(z / 7) * {factor}", 0]
    return {
        "scalars": {"c": {"diffusivity": 0.02, "velocity": velocity, "initial": "x < 30"} | keys}
    }


def pair(source: str, **keys: str) -> Case:
    one = stirred("1", **keys)["scalars"]["c"] | {"source": source}
    return {"scalars": {"a": one, "b": one | {"initial": "y < 30"}}}


PAIRS = {
    "the inlet of a flow depends on time": (channel("0.03 + 0.01 * sin(t / 50)"), channel("0.03")),
    "the inlet of a scalar depends on time": (fed("1 + sin(t / 50)"), fed("1")),
    "a velocity f(x, y, z) g(t)": (stirred("cos(t / 50)"), stirred("1")),
    "the same in the plain form": (
        stirred("cos(t / 50)", scheme="bgk"),
        stirred("1", scheme="bgk"),
    ),
    "two scalars react": (pair("-0.01 * a * b"), pair("0")),
    "they react in the plain form": (pair("-0.01 * a * b", scheme="bgk"), pair("0", scheme="bgk")),
    "a diffusivity that varies": (stirred("1", diffusivity="0.02 + x / 1e4"), stirred("1")),
}


def speed(case: Case, side: int) -> float:
    common = {"domain": {"cells": [side] * 3}, "time": {"steps": 100}, "output": {"fields": []}}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.json").write_text(json.dumps(common | case))
        command = [str(PROGRAM), "run", "a.json", "--backend", "cpu", "--json", "--quiet"]
        return float(json.loads(subprocess.check_output(command, cwd=folder))["mlups"])


def main() -> None:
    side = int(sys.argv[1]) if len(sys.argv) > 1 else 160
    rounds = int(sys.argv[2]) if len(sys.argv) > 2 else 3
    for name, (case, yardstick) in PAIRS.items():
        ratios = [speed(case, side) / speed(yardstick, side) for _ in range(rounds)]
        print(
            f"{name}: {statistics.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f})",
            flush=True,
        )


if __name__ == "__main__":
    main()
