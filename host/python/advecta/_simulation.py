"""A case that takes its steps in memory."""

import operator
import threading
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._case import CaseLike, source_of, thread_count
from ._console import Console
from ._errors import InputError


class Simulation:
    """A case on a back end. It writes no files. The arguments are those of `run`."""

    def __init__(
        self,
        case: CaseLike,
        backend: str = "auto",
        *,
        set: Mapping[str, Any] | None = None,
        force: bool = False,
        threads: int | None = None,
        quiet: bool = False,
    ) -> None:
        source = source_of(case, set)
        self._quiet = quiet
        self._engine = _core.SteppedCase(
            source, backend, force, Console(quiet), thread_count(threads)
        )
        # The engine works without the interpreter's lock, so threads must take turns here.
        self._lock = threading.RLock()

    def step(self, count: int = 1) -> None:
        """It may go past the end of the case. Ctrl-C leaves it at a whole step, ready to go on."""
        if not 0 <= operator.index(count) <= 2**53:
            raise InputError(f"the number of steps must be between 0 and 2**53, not {count}")
        with self._lock:
            self._engine.step(count, Console(self._quiet))

    def field(self, name: str) -> NDArray[np.floating[Any]]:
        """A copy, indexed [x, y, z], with a vector's component last."""
        with self._lock:
            return self._engine.field(name, Console())

    @property
    def steps(self) -> int:
        with self._lock:
            return self._engine.steps()

    @property
    def time(self) -> float:
        with self._lock:
            return self._engine.time()

    @property
    def backend(self) -> str:
        return self._engine.backend()
