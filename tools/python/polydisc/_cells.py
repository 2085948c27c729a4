"""The cells of arrays and frames, as the library's readers would see them in a file."""

from __future__ import annotations

import sys
import warnings
from typing import Any

import numpy

from ._options import text


def is_missing(value: Any) -> bool:
    # NaN differs from itself, and pandas' NA cannot say whether it does.
    same = value == value
    return value is None or not isinstance(same, (bool, numpy.bool_)) or not same


def name_of(value: Any) -> str:
    """The name of a vertex or a category. NumPy and pandas turn the ID 3 into 3.0 beside a float, so those are one."""
    if isinstance(value, (float, numpy.floating)) and float(value).is_integer():
        if abs(float(value)) >= 2.0 ** (numpy.finfo(type(value)).nmant + 1):
            raise ValueError(f"the float {value} is too large to be a name, since it may have lost its last digits")
        return str(int(value))
    return text("a name", str(value))


def cell_of(value: Any) -> str:
    """The text that a CSV file would have for it."""
    if is_missing(value):
        return ""
    is_float = isinstance(value, (float, numpy.floating))
    if is_float and abs(value) >= 2.0 ** (numpy.finfo(type(value)).nmant + 1):
        # This notation tells a reader that the last digits may be lost.
        return numpy.format_float_scientific(value, min_digits=5)
    return name_of(value)


def warn(message: str) -> None:
    """At the line that called the package."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__package__") == __package__:
        level += 1
    warnings.warn(message, stacklevel=level)
