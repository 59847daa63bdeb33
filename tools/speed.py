"""Measures the ratios of docs/performance.md: each is the median over rounds in which all take turns.

Usage: build/venv/bin/python tools/speed.py [ROUNDS]. It needs 16 GB of memory.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

from results import ROOT, advecta, overrides

Result = dict[str, Any]
PLAIN_SWEEPS = {"ADVECTA_TILE": "1x256"}
RATIOS = [
    ("250³", "256³"),
    ("257³", "256³"),
    ("560³", "256³"),
    ("run", "256³"),
    ("walls", "stored"),
    ("two ranks", "two threads"),
]


def bench(*options: object) -> Result:
    result = advecta("bench", "--backend", "cpu", "--rounds", 1, *options)
    if result.get("error_l2", 0) > 0.01:
        raise SystemExit(f"a wrong answer: {options} {result}")
    return result


def run(steps: int, *options: object, launcher: tuple[str, ...] = ()) -> Result:
    """Its speed counts the output too."""
    settings: dict[str, object] = {
        "domain.cells": [256] * 3,
        "time.steps": steps,
        "output.every": 500,
        "scalars.dye.scheme": "cubic-2",
    }
    with tempfile.TemporaryDirectory() as folder:
        arguments = [*overrides(settings), "--backend", "cpu", "--output", Path(folder), "--quiet"]
        summary = advecta("run", ROOT / "cases/dot.yaml", *arguments, *options, launcher=launcher)
    seconds = summary["seconds"]["steps"] + summary["seconds"]["output"]
    return {"mlups": 256**3 * steps / seconds / 1e6}


def with_plain_sweeps(measure: Callable[[], Result]) -> Result:
    with patch.dict(os.environ, PLAIN_SWEEPS):
        return measure()


MEASURES: dict[str, Callable[[], Result]] = {
    "250³": lambda: bench("--cells", 250),
    "257³": lambda: bench("--cells", 257),
    "560³": lambda: bench("--cells", 560),
    "256³": bench,
    "run": lambda: run(500),
    "plain sweeps": lambda: with_plain_sweeps(bench),
    "flow": lambda: bench("--flow"),
    "stored": lambda: bench("--stored-velocity"),
    "walls": lambda: bench("--stored-velocity", "--walls"),
    "two threads": lambda: with_plain_sweeps(lambda: run(60, "--threads", 2)),
    "two ranks": lambda: run(60, "--threads", 1, launcher=("mpirun", "-n", "2")),
}


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    rounds = [{name: measure() for name, measure in MEASURES.items()} for _ in range(count)]
    for name, first in rounds[0].items():
        numbers = [key for key, value in first.items() if isinstance(value, float)]
        print(
            name,
            *(f"{key} {median(r[name][key] for r in rounds):.3g}" for key in numbers),
            sep=", ",
        )
    for name, base in RATIOS:
        ratios = [r[name]["mlups"] / r[base]["mlups"] for r in rounds]
        print(f"{name} over {base}: {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})")


if __name__ == "__main__":
    main()
