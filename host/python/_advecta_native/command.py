"""The command `advecta` of the wheel: this process becomes the program."""

import os
import signal
import sys
from pathlib import Path

from .libraries import advice_for, missing_libraries

PROGRAM = Path(__file__).with_name("advecta")


def main(name: str | None = None) -> None:
    if missing := missing_libraries(PROGRAM):
        sys.exit(f"error: {advice_for(missing)}")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would too
    os.execv(PROGRAM, [name or sys.argv[0], *sys.argv[1:]])
