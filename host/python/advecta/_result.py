"""The folder of a finished run."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._console import Console
from ._errors import InputError


class Result:
    """What `run` has written."""

    summary: dict[str, Any]
    """The content of summary.json."""
    history: dict[str, NDArray[np.float64]]
    """The columns of history.csv."""
    directory: Path

    def __init__(self, directory: str | os.PathLike[str]) -> None:
        """Opens the folder of a run that has finished."""
        stored = _core.StoredRun(directory)
        self.directory = stored.directory()
        self._stamp = self._summary_stamp()
        if self._stamp is None:
            raise InputError(f"the run in {self.directory} has not finished")
        self.summary = json.loads(stored.summary())
        self.history = {name: np.array(values) for name, values in stored.history().items()}

    def field(self, name: str) -> NDArray[np.floating[Any]]:
        """Reads it from the last frame. It is indexed [x, y, z], with a vector's component last."""
        if self._summary_stamp() != self._stamp:
            raise InputError(
                f"the results in {self.directory} were removed or replaced after this run; "
                "give each run its own folder"
            )
        return _core.StoredRun(self.directory).field(name, Console())

    def _summary_stamp(self) -> int | None:
        file = self.directory / "summary.json"
        return file.stat().st_mtime_ns if file.exists() else None

    def __repr__(self) -> str:
        return f"<advecta.Result of {self.summary['steps']} steps in {str(self.directory)!r}>"
