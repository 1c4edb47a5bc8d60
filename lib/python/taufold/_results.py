"""Results. They stay in the library's memory, and each part becomes Python's when it is first asked for."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Iterator
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _core, _tables
from ._cached import cached_property
from ._errors import IncompleteWarning, InputError
from ._figures import Figure, split_options
from ._items import Items, look_up
from ._jobs import Progress, check_progress, finish
from ._records import Attractor, Branch, Field, Point, PortraitCurve, Region, Trajectory
from ._tables import Complexes, Data, Floats, arrays, floats, frozen

if TYPE_CHECKING:
    from collections.abc import Iterable

    import pandas
    from typing_extensions import Unpack

    from ._figures import FigureOptions, Quantities


def _shared(numbers: _core.Numbers) -> Floats:
    """Return the library's own numbers as an array, which keeps them alive."""
    return np.asarray(memoryview(numbers), dtype=np.float64)


def _ranges(items: list[Data]) -> dict[str, tuple[float, float]]:
    return {item["name"]: (float(item["low"]), float(item["high"])) for item in items}


class Result:
    """What a computation found. It never changes, and its arrays are read-only.

    In a notebook it shows its figure and its table; `print` gives the table.
    """

    def __init__(self, core: _core.Result) -> None:
        if not isinstance(core, _core.Result):
            raise InputError("a result comes from a method of Model, or from taufold.read")
        self._core = core

    @cached_property
    def _data(self) -> Data:
        """The document, without the rows of a simulation or a sweep."""
        data: Data = json.loads(finish(self._core.outline()))
        return data

    def __reduce__(self) -> tuple[Callable[[str], Result], tuple[str]]:
        return _restore_result, (self.to_json(),)

    def __str__(self) -> str:
        return finish(self._core.table()).rstrip() + "".join(f"\nwarning: {warning}" for warning in self.warnings)

    def __repr__(self) -> str:
        heading = str(self).partition("\n")[0]
        return f"<{type(self).__name__}{'' if self.complete else ', incomplete'}: {heading}>"

    def _repr_html_(self) -> str:
        try:
            figure = self.draw().to_svg()
        except InputError:  # It has nothing that can be drawn.
            figure = ""
        return f'<div>{figure}<pre style="white-space: pre; overflow-x: auto">{escape(str(self))}</pre></div>'

    @property
    def name(self) -> str:
        """The name of the model."""
        return str(self._data["model"]["name"])

    @property
    def source(self) -> str:
        """The text of the model."""
        return str(self._data["model"]["source"])

    @property
    def form(self) -> str:
        """The class of the equations: "flow", "map", "forced", "fractional", "diffusion" or "characteristic"."""
        return str(self._data["model"]["form"])

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the states."""
        return tuple(self._data["model"]["states"])

    @property
    def parameters(self) -> dict[str, float]:
        """All the parameters, as they were set for this run."""
        return {
            name: np.nan if value is None else float(value) for name, value in self._data["model"]["parameters"].items()
        }

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The ends of the range of each parameter that varies."""
        return _ranges(self._data["ranges"])

    @property
    def notes(self) -> list[str]:
        """What to know about a complete result."""
        return list(self._data["notes"])

    @property
    def warnings(self) -> list[str]:
        """What is missing or uncertain."""
        return self._core.warnings()

    @property
    def complete(self) -> bool:
        """Whether there are no warnings."""
        return not self.warnings

    @property
    def figures(self) -> tuple[str, ...]:
        """The names of its figures, the main one first."""
        return tuple(finish(self._core.figure_names()))

    def to_json(self) -> str:
        """Return the result document, as the command prints it with `--json`."""
        return finish(self._core.json())

    def to_dict(self) -> dict[str, Any]:
        """Return the result document as dicts and lists."""
        document: Data = json.loads(self.to_json())
        return document

    def save(self, folder: _arguments.Path, *, overwrite: bool = False, progress: Progress = None) -> None:
        """Write the document, the CSV files, the figures and `report.html` into a folder, as the command does.

        They replace an earlier result there. `overwrite` lets them replace a sweep, or files that are no part of one.
        """
        check_progress(progress)
        job = self._core.save(_arguments.path("the folder", folder), _arguments.flag("`overwrite`", overwrite))
        finish(job, progress)

    def draw(self, y: Quantities = None, **options: Unpack[FigureOptions]) -> Figure:
        """Return one of the command's own figures, to show or to save. `Figure` describes the options."""
        return Figure(self._core, y, options)

    def plot(self, y: Quantities = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw a figure with Matplotlib, on the axes `ax` or in a new figure, and return the axes.

        `y` names one or more quantities. The options are those of `Figure`, and those of `Figure.plot`.

        >>> diagram.plot("x", ax=ax, xlim=(0, 2), styles={"stable cycle": {"color": "red"}})  # doctest: +SKIP
        """
        own, style = split_options(options)
        return Figure(self._core, y, own).plot(ax, **style)


class _WithPoints(Result):
    """A result that has points."""

    @cached_property
    def points(self) -> Items[Point]:
        """The special points of a diagram; otherwise the equilibria, and the cycles of a portrait."""
        return Items(map(Point, self._data["points"]))

    def to_pandas(self) -> pandas.DataFrame:
        """Return a row for each point."""
        return self.points.to_pandas()

    def to_latex(self) -> str:
        """Return the points as a LaTeX table."""
        return finish(self._core.latex_table())


class Equilibria(_WithPoints):
    """The equilibria of a model. It can be used as the list of its `points`."""

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __getitem__(self, key: Any) -> Any:
        return self.points[key]


class Diagram(_WithPoints):
    """A bifurcation diagram in one or two parameters."""

    @cached_property
    def branches(self) -> Items[Branch]:
        """The branches or curves. Their ids count from 1, so that of a point is `branches[point.branch - 1]`."""
        return Items(map(Branch, self._data["branches"]))

    @cached_property
    def regions(self) -> Items[Region]:
        """The regions of a diagram in two parameters."""
        return Items(map(Region, self._data.get("regions", ())))

    @cached_property
    def attractors(self) -> Items[Attractor]:
        """What attracts at each of the values that were searched by simulation."""
        return Items(map(Attractor, self._data.get("attractors", ())))


class Portrait(_WithPoints):
    """A phase portrait."""

    @cached_property
    def curves(self) -> Items[PortraitCurve]:
        """The nullclines, manifolds, cycles and orbits."""
        return Items(map(PortraitCurve, self._data["portrait"]["curves"]))

    @property
    def axes(self) -> dict[str, tuple[float, float]]:
        """The extent of the quantity on each axis."""
        return _ranges(self._data["portrait"]["axes"])

    @property
    def types(self) -> dict[int, str]:
        """The type of each equilibrium, by its id: "saddle", "stable-focus" and so on."""
        return {each["point"]: each["type"] for each in self._data["portrait"]["equilibria"]}

    @property
    def arrows(self) -> dict[str, dict[str, Floats]]:
        """The direction field, if there is one: its `"position"` and its `"rate"`, each by axis."""
        return {key: arrays(by_axis) for key, by_axis in self._data["portrait"].get("arrows", {}).items()}

    @property
    def basins(self) -> dict[int, list[dict[str, Floats]]]:
        """Outlines by axis, for each attractor's place from 1. Its basin is what lies inside an odd number."""
        return {each["attractor"]: list(map(arrays, each["outlines"])) for each in self._data["portrait"]["basins"]}

    @cached_property
    def attractors(self) -> Items[Attractor]:
        """What attracts."""
        return Items(map(Attractor, self._data.get("attractors", ())))


class Simulation(Result):
    """A solution in time. `simulation["x"]` is a state, an aux quantity or `t`; with diffusion, its mean over space."""

    def _groups(self, state: list[Floats], aux: list[Floats]) -> Data:
        names = self._data["model"]
        return {
            "state": dict(zip(names["states"], state, strict=False)),
            "aux": dict(zip(names["aux"], aux, strict=False)),
        }

    @cached_property
    def trajectory(self) -> Trajectory:
        """The states against time."""
        t, state, aux = self._core.trajectory()
        return Trajectory({"t": _shared(t), **self._groups(list(map(_shared, state)), list(map(_shared, aux)))})

    @cached_property
    def field(self) -> Field | None:
        """With diffusion: the states in space and time."""
        coordinate, positions, state, aux = self._core.field()
        if not state:
            return None
        position = _shared(positions)
        pictures = ([_shared(values).reshape(-1, len(position)) for values in group] for group in (state, aux))
        return Field({"t": self.t, "coordinate": coordinate, "position": position, **self._groups(*pictures)})

    @property
    def t(self) -> Floats:
        """The times."""
        return self.trajectory.t

    @property
    def state(self) -> dict[str, Floats]:
        """The states, by name."""
        return self.trajectory.state

    @property
    def aux(self) -> dict[str, Floats]:
        """The aux quantities, by name."""
        return self.trajectory.aux

    @property
    def lyapunov(self) -> Floats:
        """The Lyapunov exponents that were asked for, the largest first."""
        return floats(self._data.get("lyapunov", []))

    @property
    def lyapunov_error(self) -> Floats:
        """Their standard errors."""
        return floats(self._data.get("lyapunov_error", []))

    __iter__: Any = None

    def __getitem__(self, name: str) -> Floats:
        return self.trajectory[name]

    def __len__(self) -> int:
        return len(self.trajectory)

    def to_pandas(self) -> pandas.DataFrame:
        """Return a row for each time."""
        return self.trajectory.to_pandas()


class Sweep(Result):
    """A row for each cell and equilibrium, and one for a cell that has none. NaN is no value.

    `sweep["x"]` is a swept parameter, a state, or any other column of `to_pandas`. Each is read when it is asked for.
    """

    @cached_property
    def _read(self) -> dict[str, Floats]:
        return {}

    @cached_property
    def _keys(self) -> dict[str, str]:
        """The library's name for each heading."""
        groups: Data = {}
        for key in self._core.column_keys():
            group, _, name = key.rpartition(":")
            (groups.setdefault(group, {}) if group else groups)[name] = key
        return _tables.flattened({**groups, "stable": "stable", "status": "status"})

    def _numbers(self, key: str) -> Floats:
        if key not in self._read:
            self._read[key] = _shared(finish(self._core.column(key)))
        return self._read[key]

    def _computed(self, key: str, option: str) -> Floats:
        if key not in self._keys.values():
            raise InputError(f"this sweep has no {key.partition(':')[0]!r}, which comes with {option}")
        return self._numbers(key)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of values along each axis of a grid, or of sets in a table."""
        return tuple(self._core.shape())

    @cached_property
    def cell(self) -> NDArray[np.int64]:
        """The number of each row's cell, from 0."""
        return frozen(self._numbers("cell").astype(np.int64))

    @cached_property
    def status(self) -> NDArray[np.object_]:
        """For each row "ok", or its remarks."""
        return frozen(np.array(finish(self._core.status()), dtype=object))

    @property
    def state(self) -> dict[str, Floats]:
        """The states, by name."""
        return {name: self._numbers(f"state:{name}") for name in self.states}

    @property
    def unstable(self) -> Floats:
        """How many roots have positive real part."""
        return self._numbers("unstable")

    @cached_property
    def stable(self) -> NDArray[np.bool_]:
        """Where the row has an equilibrium with no unstable root."""
        return frozen(np.equal(self.unstable, 0))

    @property
    def rightmost(self) -> Complexes:
        """The rightmost root of each equilibrium."""
        parts = [self._computed(f"rightmost:{part}", "`rightmost`") for part in ("re", "im")]
        return frozen(np.column_stack(parts).view(np.complex128)[:, 0])

    @property
    def min(self) -> dict[str, Floats]:
        """The least simulated value of each state."""
        return {name: self._computed(f"min:{name}", "`simulate`") for name in self.states}

    @property
    def max(self) -> dict[str, Floats]:
        """The greatest simulated value of each state."""
        return {name: self._computed(f"max:{name}", "`simulate`") for name in self.states}

    @property
    def lyapunov(self) -> Floats:
        """The largest Lyapunov exponent of the simulation."""
        return self._computed("lyapunov", "`simulate`")

    @property
    def period(self) -> Floats:
        """The period of a map's simulated orbit, or 0."""
        return self._computed("period", "`simulate`, for a map")

    __iter__: Any = None

    def __getitem__(self, name: str) -> NDArray[Any]:
        key = look_up(name, self._keys)
        values: NDArray[Any] = getattr(self, key) if key in ("cell", "stable", "status") else self._numbers(key)
        return values

    def __len__(self) -> int:
        return len(self.cell)

    def to_pandas(self) -> pandas.DataFrame:
        """Return the rows, with the columns of `grid.csv` and `stable`."""
        return _tables.data_frame({heading: self[heading] for heading in self._keys})


CLASSES = {
    "equilibria": Equilibria,
    "roots": Equilibria,
    "diagram": Diagram,
    "portrait": Portrait,
    "simulate": Simulation,
    "sweep": Sweep,
}


def warn_if_incomplete(result: Result, stacklevel: int) -> None:
    """Issue a result's warnings as one. `stacklevel` is as for `warnings.warn` in the caller."""
    if lines := result.warnings:
        warnings.warn("\n".join(lines), IncompleteWarning, stacklevel=stacklevel + 1)


def _restore_result(document: str) -> Result:
    core = finish(_core.parse_result(document))
    return CLASSES[core.command()](core)


def read(path: _arguments.Path) -> Any:
    """Read a result that `save` or the command wrote: a folder, or its `result.json`.

    It is a `Diagram`, `Equilibria`, `Portrait`, `Simulation` or `Sweep`, as it was when it was computed.
    """
    file = _arguments.path("the path of a result", path)
    core = finish(_core.read_result(os.path.join(file, b"result.json") if os.path.isdir(file) else file))
    result = CLASSES[core.command()](core)
    warn_if_incomplete(result, stacklevel=2)
    return result


def draw(simulations: Iterable[Simulation], y: Quantities = None, **options: Unpack[FigureOptions]) -> Figure:
    """Return a figure of several simulations of the same states, laid over each other."""

    def core_of(place: str, simulation: object) -> _core.Result:
        if not isinstance(simulation, Simulation):
            raise _arguments.wrong_type(place, "simulations", simulation)
        return simulation._core

    cores = _arguments.several(core_of, "what is drawn together", simulations)
    if not cores:
        raise InputError("there is no simulation to draw")
    return Figure(finish(_core.together(cores)), y, options)
