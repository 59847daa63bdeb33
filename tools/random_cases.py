"""Small seeded cases that mix all features, each of which can be written in any frame."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

Case = dict[str, Any]
Option = TypeVar("Option")
END = 4


@dataclass
class Frame:
    """Axis a of the problem becomes axis `order[a]`, reversed if `signs[a]` is negative. A value c
    becomes c · amount + constant."""

    order: list[int]
    signs: list[int]
    length: float = 1
    time: float = 1
    amount: float = 1
    constant: float = 0

    @property
    def speed(self) -> float:
        return self.length / self.time

    def listed(self, values: Sequence[Any]) -> list[Any]:
        return [values[self.order.index(axis)] for axis in range(len(self.order))]

    def formula(self, text: str, unit: float = 1) -> str:
        places = [
            f"({s} * {'xyz'[a]} / {self.length})"
            for a, s in zip(self.order, self.signs, strict=True)
        ]
        names = {"t": f"(t / {self.time})", "c": f"(c / {self.amount})"}
        return f"{unit} * ({text.format(*places, 0, **names)})"

    def value(self, text: str) -> str:
        return f"{self.constant} + {self.formula(text, self.amount)}"

    def vector(self, texts: Sequence[str], unit: float) -> list[str]:
        return self.listed(
            [self.formula(t, s * unit) for t, s in zip(texts, self.signs, strict=False)]
        )

    def faces(self, pairs: Sequence[Sequence[Any]]) -> Case:
        return {
            "xyz"[axis] + end: condition
            for axis, sign, pair in zip(self.order, self.signs, pairs, strict=False)
            for end, condition in zip("-+"[::sign], pair, strict=True)
        }

    def restore(self, values: np.ndarray) -> np.ndarray:
        """From a field of the run to the problem's own axes, x first."""
        count = len(self.order)
        values = values.T.reshape(values.shape[::-1][:count]).transpose(self.order)
        return values[tuple(slice(None, None, sign) for sign in self.signs)]


class RandomCase:
    """The seed alone decides what is drawn, so that all frames get the same problem."""

    def __init__(self, seed: int, frame: Frame) -> None:
        self.random, self.frame = np.random.default_rng(seed), frame
        self.cells = [int(n) for n in self.random.integers(7, 12, len(frame.order))]
        self.carrier = self.pick("rest", "uniform", "formula", "tide", "flow", "flow", "held")
        self.is_steady = self.carrier not in ("tide", "held") and self.random.random() < 0.2
        self.clock = "0" if self.is_steady else self.pick("0", "{t}")
        self.solid = self.pick(None, "curved", "curved", "staircase")
        self.is_periodic = [False, self.random.random() < 0.2, self.random.random() < 0.5]
        self.keeps_constants = True

    def pick(self, *options: Option) -> Option:
        return options[self.random.integers(len(options))]

    def switch(self) -> str:
        """It is on for less than a step, or always."""
        return "1" if self.clock == "0" else "1 + 90 * ({t} > 1.2031 && {t} < 1.2137)"

    def wall(self) -> object:
        frame = self.frame
        flux = frame.speed * frame.amount
        return self.pick(
            "no_flux",
            "no_flux",
            {"value": frame.value(f"0.5 + 0.2 * sin({{0}} + {self.clock})")},
            {"flux": frame.formula(f"0.02 * cos({{0}}) * ({self.switch()})", flux)},
            {"transfer": {"rate": 0.3 * frame.speed, "ambient": frame.value("0.4")}},
        )

    def sides(self, draw: Callable[[], object]) -> list[list[object]]:
        return [["periodic"] * 2 if wraps else [draw(), draw()] for wraps in self.is_periodic[1:]]

    def velocity(self) -> object:
        along = {
            "rest": "0",
            "uniform": "0.7",
            "formula": "0.7 + 0.2 * sin({1} + {2})",
            "tide": "(0.7 + 0.2 * sin({1})) * cos({t})",
        }
        if self.carrier not in along:
            return "flow"
        if self.carrier in ("rest", "uniform"):
            speed = float(along[self.carrier]) * self.frame.signs[0] * self.frame.speed
            return self.frame.listed([speed, 0, 0])
        return self.frame.vector([along[self.carrier], "0", "0"], self.frame.speed)

    def material(self) -> Case:
        unit = self.frame.speed * self.frame.length
        d = float(self.pick(0.003, 0.05, 0.4) * self.random.uniform(1, 1.3))
        d = max(d, 0.05) if self.is_steady else d
        conducts = {"diffusivity": {"fluid": d * unit, "solid": 0.6 * unit}}
        conducts["capacity"] = {"fluid": 1, "solid": 2}
        material: Case = self.pick(
            {"diffusivity": d * unit},
            {"diffusivity": d * unit},
            {"diffusivity": d * unit, "lattice": ["D2Q9", "D3Q19"][len(self.cells) - 2]},
            {"diffusivity": d * unit, "scheme": "trt", "bounds": self.pick("auto", "none")},
            {"diffusivity": self.frame.listed([d * unit, d * unit / 3, d * unit / 2])},
            {"diffusivity": self.frame.formula(f"{d} * (1 + ({{0}} > 0.2))", unit), "capacity": 2},
            conducts if self.solid else {"diffusivity": d * unit},
        )
        return material

    def sources(self) -> Case:
        frame = self.frame
        rate = frame.amount / frame.time
        at = frame.listed(
            [frame.length * x * s for x, s in zip([-2.7, 2.3, 0.4], frame.signs, strict=False)]
        )
        spot = frame.formula(f"0.1 * ({self.switch()})", rate * frame.length ** len(self.cells))
        sources: Case = self.pick(
            {},
            {},
            {"source": frame.formula(f"0.01 * (1 + cos({{0}} / 2)) * ({self.switch()})", rate)},
            {"injections": [{"at": at, "rate": spot}]},
            {"decay": 0.03 / frame.time},
            {"source": frame.formula("-0.1 * {c} * abs({c})", rate)},
        )
        self.keeps_constants = "decay" not in sources and "c /" not in sources.get("source", "")
        return sources

    def scalar(self) -> Case:
        frame = self.frame
        outlet = self.pick("outflow", "outflow", {"backflow": frame.value("0.7")})
        ends = [{"value": frame.value("{1} > 0.2")}, outlet]
        scalar = self.material() | self.sources()
        boundaries = frame.faces([ends, *self.sides(self.wall)])
        solid = self.wall()
        if self.solid and not isinstance(scalar["diffusivity"], dict):
            boundaries["solid"] = solid
        return scalar | {
            "velocity": self.velocity(),
            "divergence_free": True,
            "initial": frame.value("0.5 + 0.3 * sin({0} + 2 * {1} + 3 * {2})"),
            "boundaries": boundaries,
        }

    def flow(self) -> Case:
        frame = self.frame
        clock = self.clock if self.carrier == "flow" else "0"
        lid = {"velocity": frame.vector(["0.5", "0", "0"], frame.speed)}
        inflow = f"0.6 + 0.1 * sin({{1}} + {clock})"
        inlet = {"velocity": frame.vector([inflow, "0", "0"], frame.speed)}
        ends = [inlet, {"pressure": 0.1 * frame.speed**2}]
        return {
            "viscosity": 0.8 * frame.speed * frame.length,
            "force": frame.listed([0.002 * s * frame.speed / frame.time for s in frame.signs]),
            "boundaries": frame.faces([ends, *self.sides(lambda: self.pick("wall", "slip", lid))]),
        } | ({"steady": True} if self.carrier == "held" else {})

    def written(self) -> Case:
        frame = self.frame
        case: Case = {
            "domain": {
                "cells": frame.listed(self.cells),
                "spacing": frame.length,
                "origin": frame.listed([-n / 2 * frame.length for n in self.cells]),
            },
            "time": {"until_steady": 1e-8} if self.is_steady else {"end": END * frame.time},
            "precision": "float64",
            "scalars": {"c": self.scalar()},
            "checkpoint": {"every": 10**6},
        }
        if not self.is_steady:  # which makes the step that of a shorter run too
            case["output"] = {"history_interval": END * frame.time / 4}
        if self.solid:
            ball = frame.formula("({0} - 0.3)^2 + ({1} + 0.6)^2 + ({2})^2 < 3.123")
            case["geometry"] = {"formula": ball, "walls": self.solid}
        return case | ({"flow": self.flow()} if self.carrier in ("flow", "held") else {})
