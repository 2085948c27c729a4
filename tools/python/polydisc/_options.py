"""Checks on the plain options that cross to C++, and pickling by way of the saved files."""

from __future__ import annotations

import numbers
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

PathLike = str | os.PathLike[str]


def whole(name: str, value: Any, low: int = 0, high: int = 2**31 - 1) -> int:
    if not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value!r}")
    return int(value)


def whole_or_none(name: str, value: Any, low: int = 0, high: int = 2**31 - 1) -> int | None:
    return None if value is None else whole(name, value, low, high)


def real(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise ValueError(f"{name} must be a number that is not negative, not {value!r}")
    return float(value)


def real_or_none(name: str, value: Any) -> float | None:
    return None if value is None else real(name, value)


def text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be text, not {type(value).__name__}")
    # A lone surrogate has no UTF-8, and this raises a ValueError that says where it is.
    value.encode()
    return value


def run_options(seed: Any, threads: Any, time_limit: Any = None) -> dict[str, Any]:
    return {"seed": whole("the seed", seed, 0, 2**63 - 1), "threads": whole("threads", threads, 0, 1024),
            "time_limit": real_or_none("time_limit", time_limit)}


def file_name(path: PathLike) -> bytes:
    """Absolute, since the library takes "-" for stdin or stdout."""
    name = os.fsencode(os.path.abspath(path))
    if b"\0" in name:
        raise ValueError("a path cannot have a zero byte")
    return name


def to_bytes(saveable: Any) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "saved.json"
        saveable.save(file_name(path))
        return path.read_bytes()


def from_bytes(opener: Callable[[bytes], Any], saved: bytes) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "saved.json"
        path.write_bytes(saved)
        return opener(file_name(path))
