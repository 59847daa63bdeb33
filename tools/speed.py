"""Measures the ratios of docs/performance.md, each as a median over alternating runs.

Usage: build/venv/bin/python tools/speed.py [--beside PROGRAM]

It needs 16 GB of memory. With --beside, it compares this build with another program.
"""

import argparse
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

from results import FULL_MRT, PROGRAM, ROOT, advecta, overrides

Result = dict[str, Any]
PLAIN_SWEEPS = {"ADVECTA_TILE": "1x256"}
# A yardstick, what takes turns with it, and the number of rounds.
GROUPS = [
    ("256³", ["two rates", "flow", "250³", "257³", "plain sweeps"], 5),
    ("stored", ["walls", "bounds"], 7),
    ("two threads", ["two ranks"], 5),
    ("256³", ["run"], 3),
    ("256³", ["560³"], 3),
]


def bench(*options: object, program: Path = PROGRAM) -> Result:
    result = advecta("bench", "--backend", "cpu", "--rounds", 1, *options, program=program)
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
    "256³": lambda: bench(*FULL_MRT),
    "two rates": lambda: bench("--scheme", "bgk"),
    "250³": lambda: bench(*FULL_MRT, "--cells", 250),
    "257³": lambda: bench(*FULL_MRT, "--cells", 257),
    "560³": lambda: bench(*FULL_MRT, "--cells", 560),
    "run": lambda: run(500),
    "plain sweeps": lambda: with_plain_sweeps(lambda: bench(*FULL_MRT)),
    "flow": lambda: bench("--flow"),
    "stored": lambda: bench("--stored-velocity"),
    "walls": lambda: bench("--stored-velocity", "--walls"),
    "bounds": lambda: bench("--stored-velocity", "--bounds"),
    "two threads": lambda: with_plain_sweeps(lambda: run(60, "--threads", 2)),
    "two ranks": lambda: run(60, "--threads", 1, launcher=("mpirun", "-n", "2")),
}


def measure_group(base: str, others: list[str], count: int) -> None:
    rounds = [{name: MEASURES[name]() for name in [base, *others]} for _ in range(count)]
    for name, first in rounds[0].items():
        numbers = [key for key, value in first.items() if isinstance(value, float)]
        print(
            name,
            *(f"{key} {median(r[name][key] for r in rounds):.3g}" for key in numbers),
            sep=", ",
        )
    for name in others:
        ratios = [r[name]["mlups"] / r[base]["mlups"] for r in rounds]
        print(
            f"{name} over {base}: {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", type=Path)
    release = parser.parse_args().beside
    groups = GROUPS
    if release:
        MEASURES["release"] = lambda: bench(program=release)
        MEASURES["release, stored"] = lambda: bench("--stored-velocity", program=release)
        groups = [("release", ["256³"], 7), ("release, stored", ["bounds"], 7)]
    for group in groups:
        measure_group(*group)


if __name__ == "__main__":
    main()
