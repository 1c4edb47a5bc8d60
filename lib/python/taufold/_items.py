"""Views of the objects of the result document, and lists of them."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from numpy.typing import NDArray

from . import _arguments, _core, _tables
from ._cached import cached_property
from ._errors import InputError, unknown_name
from ._tables import Data, floats

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")
R = TypeVar("R", bound="Record")


class Key(Generic[T]):
    """An attribute that is the key of the same name in a record's data, converted when it is first read."""

    def __init__(self, convert: Callable[[Any], T], doc: str) -> None:
        self._convert = convert
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, record: None, owner: type) -> Key[T]: ...
    @overload
    def __get__(self, record: Record, owner: type) -> T: ...
    def __get__(self, record: Record | None, owner: type) -> Key[T] | T:
        if record is None:
            return self
        value = vars(record)[self._name] = self._convert(record.data.get(self._name))
        return value


def look_up(name: object, *groups: Mapping[str, T]) -> T:
    """Return the value of a name in the first group that has it."""
    key = _arguments.name("brackets", name)
    for group in groups:
        if key in group:
            return group[key]
    raise unknown_name("quantity", key, [known for group in groups for known in group])


class Record:
    """An object of the result document, which is in `data`."""

    def __init__(self, data: Data) -> None:
        self.data = data

    def _row(self) -> Data:
        """Return what a table of such records shows of it."""
        return self.data

    # Brackets take names, so Python must not iterate by trying numbers in them.
    __iter__: Any = None

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            data = vars(self).get("data", {})
            for group in (data, data.get("coefficients", {})):
                if name in group:
                    return group[name]
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")


class Items(Sequence[R]):
    """A list of points, branches or the like. `items[0]` is the first, and `items["tau"]` a column of all."""

    def __init__(self, records: Iterable[R]) -> None:
        self._records = list(records)

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[R]:
        return iter(self._records)

    @cached_property
    def _columns(self) -> dict[str, NDArray[Any]]:
        return _tables.columns_of(record._row() for record in self)

    @overload
    def __getitem__(self, key: int) -> R: ...
    @overload
    def __getitem__(self, key: slice) -> Items[R]: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    def __getitem__(self, key: int | slice | str) -> R | Items[R] | NDArray[Any]:
        if isinstance(key, str):
            return look_up(key, self._columns) if self else floats([])
        if isinstance(key, slice):
            return Items(self._records[key])
        if not -len(self) <= operator.index(key) < len(self):
            raise IndexError(f"there is no item {key} among these {len(self)}")
        return self._records[key]

    def of(self, *kinds: str) -> Items[R]:
        """Return those of any of these kinds: `points.of("hopf", "fold")`."""
        wanted = [_arguments.text("a kind", kind).replace("_", "-") for kind in kinds]
        for kind in wanted:
            if kind not in _core.kinds():
                raise unknown_name("kind", kind, _core.kinds())
        return Items(record for record in self if record.data.get("kind") in wanted)

    def labelled(self, label: str) -> R:
        """Return the one that has this label: `points.labelled("H1")`."""
        found = [record for record in self if record.data.get("label") == _arguments.text("a label", label)]
        if not found:
            raise unknown_name("label", label, filter(None, (record.data.get("label") for record in self)))
        if len(found) > 1:
            raise InputError(f"{len(found)} have the label {label!r}")
        return found[0]

    def to_pandas(self) -> pandas.DataFrame:
        """Return a row for each."""
        return _tables.data_frame(self._columns)

    def __repr__(self) -> str:
        return _tables.as_text(self._columns) if self else "<Items: none>"

    def _repr_html_(self) -> str | None:
        return _tables.as_html(self._columns) if self else None
