"""Checks the caller's arguments, and turns them into the plain values that the extension takes.

`place` names the argument in messages.
"""

from __future__ import annotations

import math
import operator
import os
import reprlib
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from ._errors import InputError, WrongTypeError

T = TypeVar("T")
Path = str | os.PathLike[str]
Span = tuple[float, float] | tuple[float, float, str]
NamedValues = list[tuple[str, float]]
Range = tuple[str, float, float, bool]

LARGEST_COUNT = 2**31 - 1


def wrong_type(place: str, expected: str, value: object) -> WrongTypeError:
    """Make the error for a value that is not what is expected."""
    return WrongTypeError(f"{place} must be {expected}, not {reprlib.repr(value)}")


def optional(check: Callable[[str, Any], T], place: str, value: object) -> T | None:
    """Check a value unless it is None."""
    return None if value is None else check(place, value)


def number(place: str, value: Any) -> float:
    """Take a finite real number of any type."""
    if isinstance(value, (str, bytes, complex, np.complexfloating)) or getattr(value, "ndim", 0) != 0:
        raise wrong_type(place, "a real number", value)
    try:
        converted = float(value)
    except OverflowError:
        converted = math.inf
    except (TypeError, ValueError):
        raise wrong_type(place, "a real number", value) from None
    if not math.isfinite(converted):
        raise InputError(f"{place} must be a finite number, not {converted}")
    return converted


def count(place: str, value: Any) -> int:
    """Take a whole number that is not negative."""
    try:
        converted = operator.index(value)
    except TypeError:
        raise wrong_type(place, "a whole number", value) from None
    if converted < 0:
        raise InputError(f"{place} must not be negative")
    if converted > LARGEST_COUNT:
        raise InputError(f"{place} is too large")
    return converted


def flag(place: str, value: object) -> bool:
    """Take True or False."""
    if not isinstance(value, (int, np.bool_)) or value not in (0, 1):
        raise wrong_type(place, "True or False", value)
    return bool(value)


def text(place: str, value: object) -> str:
    """Take a string that UTF-8 can hold."""
    if not isinstance(value, str):
        raise wrong_type(place, "a string", value)
    try:
        value.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"{place} has a broken character at position {error.start}") from None
    return value


def name(place: str, value: object) -> str:
    """Take a name, or a SymPy symbol or function that stands for one."""
    sympy = None if isinstance(value, str) else sys.modules.get("sympy")
    if sympy and isinstance(value, (sympy.Basic, sympy.FunctionClass)):
        from ._sympy import name_of

        return name_of(value)
    return text(f"a name in {place}", value)


def several(check: Callable[[str, Any], T], place: str, value: Any) -> list[T]:
    """Take one value, or any number of them, or None for none."""
    if value is None:
        return []
    alone = (
        isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0
    )
    return [check(place, item) for item in ([value] if alone else value)]


def items(place: str, value: Any, example: str) -> list[tuple[str, Any]]:
    """Take a mapping by name, such as a dict or a row of a DataFrame."""
    if value is None:
        return []
    if not isinstance(value, Mapping) and not callable(getattr(value, "items", None)):
        raise wrong_type(place, f"a dict such as {example}", value)
    return [(name(place, key), item) for key, item in value.items()]


def named_values(place: str, value: object) -> NamedValues:
    """Take numbers by name."""
    return [(key, number(f"{key!r} in {place}", item)) for key, item in items(place, value, "{'x': 1}")]


def parts(place: str, value: Any, sizes: tuple[int, ...], expected: str) -> list[Any]:
    """Take a tuple, a list or an array of one of these lengths."""
    is_list = isinstance(value, (tuple, list)) or (isinstance(value, np.ndarray) and value.ndim == 1)
    if not is_list or len(value) not in sizes:
        raise wrong_type(place, expected, value)
    return list(value)


def is_logarithmic(place: str, scale: object) -> bool:
    """Take "log" or "linear"."""
    if not isinstance(scale, str) or scale not in ("log", "linear"):
        raise wrong_type(place, "'log' or 'linear'", scale)
    return scale == "log"


def span(place: str, key: str, value: object) -> Range:
    """Take (low, high) or (low, high, "log") as the range of a quantity."""
    place = f"{key!r} in {place}"
    low, high, *scale = parts(place, value, (2, 3), "(low, high) or (low, high, 'log')")
    logarithmic = bool(scale) and is_logarithmic(f"the third item of {place}", scale[0])
    return key, number(f"an end of {place}", low), number(f"an end of {place}", high), logarithmic


def path(place: str, value: Any) -> bytes:
    """Take the name of a file or a folder."""
    try:
        converted = os.fsencode(value)
    except (TypeError, UnicodeEncodeError):
        raise wrong_type(place, "the name of a file or folder", value) from None
    if not converted or b"\0" in converted:
        raise InputError(f"{place} is empty, or has a null character")
    return os.path.expanduser(converted)
