"""Refines the grid under one Gaussian dot, and prints each scheme's order and cost as a table.

The dot is that of cases/dot.yaml. The time step shrinks with the spacing, so the lattice speed
stays at 0.1. Usage: build/venv/bin/python tools/convergence.py
"""

import tempfile
from pathlib import Path

import numpy as np
from results import ROOT, run

BOX = 32
GRIDS = [24, 32, 48, 64, 80]
TARGET = 1e-3


def measure(scheme: str, cells: int, scratch: Path) -> tuple[float, float]:
    """The error, and the seconds spent on the steps."""
    settings: dict[str, object] = {
        "domain": {"cells": [cells] * 3, "spacing": BOX / cells},
        "time": {"end": 1000, "step": BOX / cells},
        "scalars.dye.scheme": scheme,
        "output": {"fields": []},
    }
    summary = run(ROOT / "cases" / "dot.yaml", scratch, settings)
    return summary["scalars"]["dye"]["error_l2"], summary["seconds"]["steps"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        # The schemes take turns, so that a busy machine slows them alike.
        schemes = ["bgk", "cubic-2", "auto"]
        runs = np.array([[measure(s, n, Path(folder)) for s in schemes] for n in GRIDS])
    print("| scheme |", " | ".join(f"{n}³" for n in GRIDS), "| order | for 1e-3 | seconds |")
    print("|---" * (len(GRIDS) + 4) + "|")
    # Every scheme runs through the same kernel, so one curve gives the time.
    log_seconds = np.log(np.median(runs[:, :, 1], axis=1))
    for scheme, errors in zip(schemes, runs[:, :, 0].T, strict=True):
        order = np.log(errors[-3] / errors[-1]) / np.log(GRIDS[-1] / GRIDS[-3])
        needed = np.interp(-np.log(TARGET), -np.log(errors), np.log(GRIDS), right=np.nan)
        seconds = np.exp(np.interp(needed, np.log(GRIDS), log_seconds))
        row = " | ".join(f"{error:.1e}" for error in errors)
        print(f"| `{scheme}` | {row} | {order:.1f} | {np.exp(needed):.0f}³ | {seconds:.1f} |")


if __name__ == "__main__":
    main()
