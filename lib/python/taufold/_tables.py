"""Arrays, flat tables and DataFrames, from parts of the result document."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas

A = TypeVar("A", bound=NDArray[Any])
Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Data = dict[str, Any]

NAMED_BY_MODEL = ("parameters", "sample", "state", "aux")
BY_STATE = ("min", "max", "winding", "rightmost")  # Their columns are called min_x and so on.
MODES = ("mode", "second_mode")
MOST_ROWS_SHOWN = 40
MOST_COLUMNS_SHOWN = 24


def require(package: str, purpose: str) -> Any:
    """Import a package that Taufold does not depend on."""
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        if error.name != package:
            raise
        raise ModuleNotFoundError(f"{purpose} needs {package}: pip install {package}", name=package) from None


def frozen(array: A) -> A:
    """Make an array read-only, since a result never changes."""
    array.setflags(write=False)
    return array


def floats(values: object) -> Floats:
    """Return a list of numbers as an array, with NaN for None. An array is not copied."""
    if isinstance(values, np.ndarray):
        return frozen(values)
    return frozen(np.array(values, dtype=np.float64))


def arrays(data: Data | None) -> dict[str, Floats]:
    """Return lists by name as arrays."""
    return {name: floats(values) for name, values in (data or {}).items()}


def complexes(pairs: object) -> Complexes:
    """Return a list of [re, im] as an array."""
    return floats(pairs or []).reshape(-1).view(np.complex128)


def flattened(data: Mapping[str, Any]) -> Data:
    """Return the members of an object under the headings of the CSV files. Other objects in it are left out."""
    taken = {name for group in NAMED_BY_MODEL for name in data.get(group, ())}
    flat: Data = {}

    def add(heading: str, value: object) -> None:
        while heading in taken or heading in flat:
            heading += "_"
        flat[heading] = value

    for key, value in data.items():
        if key in NAMED_BY_MODEL:
            flat.update(value)
        elif key in BY_STATE or key == "coefficients":
            for name, item in value.items():
                add(f"{key}_{name}" if key in BY_STATE else name, item)
        elif key in MODES and isinstance(value, list):
            for direction, item in enumerate(value, start=1):
                add(f"{key}_{direction}", item)
        elif not isinstance(value, dict):
            add(key, value)
    return flat


def column(values: Sequence[Any]) -> NDArray[Any]:
    """Return numbers with NaN for None, and anything else with None."""
    present = [value for value in values if value is not None]
    if any(isinstance(value, str) for value in present):
        return frozen(np.array(values, dtype=object))
    if values and len(present) == len(values) and all(isinstance(value, bool) for value in present):
        return frozen(np.array(values))
    return floats(values)


def columns_of(rows: Iterable[Mapping[str, Any]]) -> dict[str, NDArray[Any]]:
    """Return the single values of some objects, as columns."""
    flat = [{key: value for key, value in flattened(row).items() if not isinstance(value, list)} for row in rows]
    headings = dict.fromkeys(key for row in flat for key in row)
    columns = {key: column([row.get(key) for row in flat]) for key in headings}
    if "id" in columns and all(isinstance(row.get("id"), int) for row in flat):
        columns["id"] = frozen(columns["id"].astype(np.int64))
    return columns


def data_frame(columns: Mapping[str, Any]) -> pandas.DataFrame:
    """Return a copy of some columns, which the caller may change."""
    frame: pandas.DataFrame = require("pandas", "to_pandas").DataFrame(dict(columns), copy=True)
    return frame


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.8g}"
    return "" if value is None else str(value)


def _cells(columns: Mapping[str, NDArray[Any]]) -> list[list[str]]:
    """Return the headings and the first rows, as text."""
    shown = [
        [heading, *map(_cell, values[:MOST_ROWS_SHOWN]), *(["..."] if len(values) > MOST_ROWS_SHOWN else [])]
        for heading, values in list(columns.items())[:MOST_COLUMNS_SHOWN]
    ]
    if len(columns) > MOST_COLUMNS_SHOWN:
        shown.append(["..."] * len(shown[0]))
    return [list(row) for row in zip(*shown, strict=True)]


def as_text(columns: Mapping[str, NDArray[Any]]) -> str:
    """Return a table with aligned columns."""
    rows = _cells(columns)
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def as_html(columns: Mapping[str, NDArray[Any]]) -> str:
    """Return a table for a notebook."""
    headings, *rows = _cells(columns)

    def line(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', headings)}</thead>\n<tbody>{body}</tbody></table>"
