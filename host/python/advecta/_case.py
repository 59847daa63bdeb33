"""From a path or a dict to what the engine reads."""

import io
import json
import math
import operator
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import InputError

CaseLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

DEEPEST_NESTING = 32


def source_of(case: CaseLike, overrides: Mapping[str, Any] | None) -> _core.CaseSource:
    source = _core.CaseSource()
    writer = YamlWriter(source)
    if isinstance(case, Mapping):
        source.set_text(writer.text(case, ()))
    elif isinstance(case, str | os.PathLike):
        source.set_file(case)
    else:
        raise TypeError(f"a case is a path or a dict, not {type(case).__name__}")
    for key, value in (overrides or {}).items():
        source.override(f"{key}={writer.text(value, tuple(key.split('.')))}")
    return source


def thread_count(threads: int | None) -> int:
    """Zero stands for the default."""
    if threads is not None and not 1 <= operator.index(threads) <= 4096:
        raise InputError(f"threads must be between 1 and 4096, not {threads}")
    return threads or 0


class YamlWriter:
    """It hands the arrays to the source, and writes their names."""

    def __init__(self, source: _core.CaseSource) -> None:
        self.source = source

    def text(self, value: object, keys: tuple[str, ...], in_list: bool = False) -> str:
        if len(keys) > DEEPEST_NESTING:
            raise InputError(f"{keys[0]}: it is nested too deep, or holds itself")
        if isinstance(value, Mapping):
            entries = [
                f"{self.quoted(str(key), keys)}: {self.text(item, (*keys, str(key)), in_list)}"
                for key, item in value.items()
                if item is not None
            ]
            if in_list or not entries:
                return "{" + ", ".join(entries) + "}"
            return "".join(f"\n{'  ' * len(keys)}{entry}" for entry in entries)
        if isinstance(value, str):
            return self.quoted(value, keys)
        if isinstance(value, os.PathLike):
            return self.as_file(os.fspath(value), keys)
        if isinstance(value, Sequence) and not isinstance(value, bytes):
            items = (self.text(item, (*keys, str(i)), True) for i, item in enumerate(value))
            return "[" + ", ".join(items) + "]"
        if isinstance(value, float | np.floating):
            return repr(float(value)) if math.isfinite(value) else f".{abs(float(value))}"
        if value is None or isinstance(value, int):
            return json.dumps(value)
        if hasattr(value, "__array__"):
            return self.array_text(np.asanyarray(value), keys, in_list)
        raise InputError(f"{'.'.join(keys)}: a case cannot hold the type {type(value).__name__}")

    def array_text(self, array: NDArray[Any], keys: tuple[str, ...], in_list: bool) -> str:
        """A short array is a point or a direction, and any other a field."""
        is_list = array.ndim == 1 and (len(array) <= 3 or keys[-1] in ("fluid", "fields"))
        if array.dtype.kind not in "biuf" and not (is_list and array.dtype.kind == "U"):
            raise InputError(
                f"{'.'.join(keys)}: the array must hold real numbers, not {array.dtype}"
            )
        if np.ma.is_masked(array):
            raise InputError(f"{'.'.join(keys)}: the array has masked values; fill them first")
        if (array.ndim == 0 or is_list) and keys[-1] != "file":
            return self.text(array.tolist(), keys, in_list)
        if len(keys) > 1 and keys[-2] == "velocity" and keys[-1].isdigit():
            raise InputError(
                f"{'.'.join(keys[:-1])}: give one array, with the component last, "
                "such as numpy.stack([u, v, w], axis=-1)"
            )
        return self.as_file(self.source.hold(npy_bytes(array)), keys)

    def as_file(self, name: str, keys: tuple[str, ...]) -> str:
        text = self.quoted(name, keys)
        return text if keys[-1] in ("file", "directory") else f"{{file: {text}}}"

    @staticmethod
    def quoted(text: str, keys: tuple[str, ...]) -> str:
        if any(0xD800 <= ord(letter) <= 0xDFFF for letter in text):
            raise InputError(f"{'.'.join(keys)}: {text!r} is not valid Unicode")
        return json.dumps(text, ensure_ascii=False)


def npy_bytes(array: NDArray[Any]) -> NDArray[np.uint8]:
    """Equal arrays give equal bytes in any memory order, so a restart knows them again."""
    dtype = array.dtype.newbyteorder("<")
    if dtype.kind == "f":
        dtype = np.dtype("<f4" if dtype.itemsize <= 4 else "<f8")
    file = io.BytesIO()
    np.save(file, np.asarray(array, dtype, order="F"))
    return np.frombuffer(file.getbuffer(), np.uint8)
