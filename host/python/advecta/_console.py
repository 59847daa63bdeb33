"""Where the engine's messages go."""

import sys
import warnings

from ._errors import AdvectaWarning, with_keywords


def write(text: str) -> None:
    """A notebook or a test may replace `sys.stderr` at any time."""
    if sys.stderr is not None:
        sys.stderr.write(text)
        sys.stderr.flush()


class Console:
    def __init__(self, quiet: bool = True) -> None:
        self.quiet = quiet
        in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
        self.redraws = in_notebook or getattr(sys.stderr, "isatty", bool)()

    def progress(self, text: str) -> None:
        if not self.quiet:
            write(text)

    def news(self, line: str) -> None:
        self.progress(line + "\n")

    def remark(self, line: str) -> None:
        write(line + "\n")

    def stopped(self, line: str) -> None:
        self.remark(f"{line} To go on, make the same call with restart=True.")

    def warn(self, line: str) -> None:
        # Above this frame lies one of our public functions, and above that the user's line.
        warnings.warn(with_keywords(line), AdvectaWarning, stacklevel=3)
