"""A whole run, with its files."""

import contextlib
import itertools
import os
import shlex
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from . import _core
from ._case import CaseLike, source_of, thread_count
from ._console import Console
from ._result import Result


def run(
    case: CaseLike,
    backend: str = "auto",
    *,
    set: Mapping[str, Any] | None = None,
    output: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    restart: bool | str | os.PathLike[str] = False,
    force: bool = False,
    threads: int | None = None,
    quiet: bool = False,
) -> Result:
    """Does all that the command `advecta run` does, and takes its options.

    `case` is the path of a case file, or a dict with the same keys. A numpy array may stand
    wherever a file may. `set` maps dotted keys to values that replace those of the case.

    On Ctrl-C it writes a checkpoint before it raises `KeyboardInterrupt`. The same call with
    `restart=True` goes on from there.
    """
    source = source_of(case, set)
    console = Console(quiet)
    checkpoint = ("" if restart else None) if isinstance(restart, bool) else restart
    with contextlib.ExitStack() as stack:
        if output is None and isinstance(case, Mapping) and not names_a_folder(case, set or {}):
            output = stack.enter_context(numbered_folder(takes_last=overwrite or restart is True))
        folder = _core.run(
            source,
            backend,
            output or "",
            overwrite,
            force,
            checkpoint,
            console,
            thread_count(threads),
        )
    console.news(f"see it on one page: advecta plot {shlex.quote(str(folder))}")
    return Result(folder)


def names_a_folder(case: Mapping[str, Any], overrides: Mapping[str, Any]) -> bool:
    section = overrides.get("output", case.get("output"))
    named = section.get("directory") if isinstance(section, Mapping) else None
    return overrides.get("output.directory", named) is not None


@contextlib.contextmanager
def numbered_folder(takes_last: bool) -> Iterator[Path]:
    """A dict has no name, so its runs go to case.out, case-2.out and so on."""
    taken = [path.stem[5:] for path in Path().glob("case-*.out")]
    last = max((int(number) for number in taken if number.isdecimal()), default=1)
    for number in itertools.count(last):
        folder = Path("case.out" if number == 1 else f"case-{number}.out")
        if takes_last:
            yield folder
            return
        # Making it keeps it from runs that start at the same time.
        with contextlib.suppress(FileExistsError):
            folder.mkdir()
            break
    try:
        yield folder
    finally:
        with contextlib.suppress(OSError):
            folder.rmdir()  # which succeeds only if the run wrote nothing
