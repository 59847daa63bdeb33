"""The small cases in tests/data/faults. The head of each has its right value."""

from pathlib import Path


def fault(name):
    return (Path(__file__).parents[1] / f"data/faults/{name}.yaml").read_text()
