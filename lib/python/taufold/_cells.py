"""The cells of a sweep, from arrays, a table or a file."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments
from ._errors import InputError

# Values are evenly spaced if |value - even value| <= EVEN_SPACING * (the largest value), or on a logarithmic
# scale EVEN_SPACING * value. That covers the rounding of linspace, geomspace and arange.
EVEN_SPACING = 1e-14
MOST_TABLE_VALUES = 2**25  # 256 MB, as for a CSV file.

Columns = list[tuple[str, NDArray[np.float64]]]


def _array(place: str, value: object) -> NDArray[np.float64]:
    # Before NumPy makes a copy of what may be a range, or a view with no memory of its own.
    if isinstance(value, range):
        size = (value.stop - value.start) // value.step
    else:
        size = value.size if isinstance(value, np.ndarray) else 0
    if size > MOST_TABLE_VALUES:
        raise InputError(f"{place} has {size} values, and the limit is {MOST_TABLE_VALUES}")
    try:
        array = np.atleast_1d(np.asarray(value))
        if array.dtype.kind not in "biufO":
            raise TypeError
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise _arguments.wrong_type(place, "an array of real numbers", value) from None
    if array.ndim > 1:
        raise InputError(f"{place} must have one dimension, not the shape {array.shape}")
    if array.size == 0:
        raise InputError(f"{place} is empty")
    if np.ma.is_masked(value):
        raise InputError(f"{place} has masked values")
    if (bad := np.flatnonzero(~np.isfinite(array))).size:
        raise InputError(f"{place} must be finite, but has {array[bad[0]]} at index {bad[0]}")
    return array


def _columns(place: str, named: list[tuple[str, Any]]) -> Columns:
    if not named:
        raise InputError(f"{place} names no parameter")
    return [(name, _array(f"{name!r} in {place}", value)) for name, value in named]


def _axis(name: str, values: NDArray[np.float64]) -> tuple[_arguments.Range, int] | None:
    """Return the axis of a grid that has these values, if there is one."""
    low, high, count = float(values[0]), float(values[-1]), len(values)
    if not 0 < high - low < math.inf:
        return None
    if np.all(np.abs(values - np.linspace(low, high, count)) <= EVEN_SPACING * max(-low, high)):
        return (name, low, high, False), count
    if low > 0 and np.all(np.abs(values - np.geomspace(low, high, count)) <= EVEN_SPACING * np.abs(values)):
        return (name, low, high, True), count
    return None


def _check_size(rows: int, columns: Columns) -> None:
    if rows * len(columns) > MOST_TABLE_VALUES:
        raise InputError(
            f"{rows} sets of parameters are too many for a table, which holds {MOST_TABLE_VALUES} values; "
            "evenly spaced, rising arrays make a grid, which may be larger"
        )


def _table(columns: Columns, rows: NDArray[np.float64]) -> dict[str, object]:
    return {"names": [name for name, _ in columns], "values": rows.tobytes()}


def _combinations(grid: object) -> dict[str, object]:
    columns = _columns("`grid`", _arguments.items("`grid`", grid, "{'tau': np.linspace(0, 3, 100)}"))
    axes = [_axis(name, values) for name, values in columns]
    if all(axes):
        return {"grid": axes}
    sizes = [len(values) for _, values in columns]
    cells = math.prod(sizes)
    _check_size(cells, columns)
    rows = np.empty((cells, len(columns)))
    for k, (_, values) in enumerate(columns):
        rows[:, k] = np.tile(np.repeat(values, math.prod(sizes[k + 1 :])), math.prod(sizes[:k]))
    return _table(columns, rows)


def _rows(table: Any, parameters: Mapping[str, float]) -> dict[str, object]:
    if isinstance(table, (str, os.PathLike)):
        return {"file": _arguments.path("`table`", table)}
    if isinstance(table, np.ndarray) and table.dtype.names:
        table = {name: table[name] for name in table.dtype.names}
    named = _arguments.items("`table`", table, "{'a': [1, 2], 'b': [3, 4]}, a DataFrame or a CSV file")
    words = [
        name
        for name, column in named
        if name not in parameters and np.iterable(column) and any(isinstance(item, str) for item in column)
    ]
    columns = _columns("`table`", [(name, column) for name, column in named if name not in words])
    if len({len(values) for _, values in columns}) > 1:
        lengths = ", ".join(f"{name!r} has {len(values)}" for name, values in columns)
        raise InputError(f"the columns of `table` differ in length: {lengths}")
    _check_size(len(columns[0][1]), columns)
    notes = [f"the column {name!r} holds words, and is left out" for name in words]
    return {**_table(columns, np.column_stack([values for _, values in columns])), "notes": notes}


def cells(grid: object, table: object, parameters: Mapping[str, float]) -> dict[str, object]:
    """Return the settings of a sweep that say where it is."""
    if (grid is None) == (table is None):
        raise InputError("a sweep needs either arrays by name, as in {'tau': np.linspace(0, 3, 100)}, or a `table`")
    is_table = isinstance(grid, (str, os.PathLike)) or hasattr(grid, "columns")
    if is_table or (isinstance(grid, np.ndarray) and grid.dtype.names):
        return _rows(grid, parameters)
    return _rows(table, parameters) if grid is None else _combinations(grid)
