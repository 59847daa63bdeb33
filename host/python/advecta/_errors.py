"""What advecta raises and warns of."""

import re


class InputError(ValueError):
    """The case, a file that it names, or an argument is wrong."""

    __module__ = "advecta"


class BackendUnavailable(RuntimeError):
    """The back end that was asked for cannot run here."""

    __module__ = "advecta"


class AdvectaWarning(UserWarning):
    """A result may be less accurate than you expect."""

    __module__ = "advecta"


def with_keywords(message: str) -> str:
    """The engine's advice names the options of the command."""
    message = re.sub(r"(?<= )--(overwrite|restart|force)(?= )", r"\1=True", message)
    return re.sub(r"(?<= with )--output$", "output=", message)


def from_engine(kind: str, message: str) -> Exception:
    kinds = {"input": InputError, "backend": BackendUnavailable, "run": RuntimeError}
    return kinds[kind](with_keywords(message))
