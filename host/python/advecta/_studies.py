"""Results that take several runs."""

import json
import os
from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._case import CaseLike, source_of, thread_count
from ._console import Console


def properties(
    scan: str | os.PathLike[str] | ArrayLike,
    spacing: float | Sequence[float] | None = None,
    *,
    peclet: float | None = None,
    set: Mapping[str, Any] | None = None,
    report: str | os.PathLike[str] | None = None,
    backend: str = "auto",
    threads: int | None = None,
    quiet: bool = False,
) -> dict[str, Any]:
    """What `advecta properties --json` gives, for a file or an array. `report` names a page."""
    given = {"geometry.file": scan} | ({} if spacing is None else {"geometry.spacing": spacing})
    source = source_of({}, given | dict(set or {}))
    text = _core.properties(
        source, peclet, report or "", backend, Console(quiet), thread_count(threads)
    )
    return dict(json.loads(text))


def refine(
    case: CaseLike,
    spacings: Sequence[float] = (),
    *,
    set: Mapping[str, Any] | None = None,
    backend: str = "auto",
    threads: int | None = None,
    quiet: bool = False,
) -> dict[str, Any]:
    """What `advecta refine --json` gives. The case is as in `run`."""
    source = source_of(case, set)
    text = _core.refine(source, list(spacings), backend, Console(quiet), thread_count(threads))
    return dict(json.loads(text))
