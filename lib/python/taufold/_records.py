"""The parts of a result. Each is a view of one object of the result document."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import groupby
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _tables
from ._cached import cached_property
from ._items import Items, Key, Record, look_up
from ._tables import Complexes, Data, Floats, arrays, complexes, floats, frozen

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")

# An essential radius is above 1 if radius > 1 + ESSENTIAL_ERROR, as accurately as it is solved for.
ESSENTIAL_ERROR = 1e-9


def _optional(convert: Callable[[Any], T]) -> Callable[[Any], T | None]:
    return lambda value: None if value is None else convert(value)


def _values(data: Data | None) -> dict[str, float]:
    return {name: np.nan if value is None else float(value) for name, value in (data or {}).items()}


def _mode(value: int | list[int]) -> int | tuple[int, ...]:
    return tuple(value) if isinstance(value, list) else value


def _assignments(values: Mapping[str, float]) -> str:
    return ", ".join([f"{name}={value:.8g}" for name, value in list(values.items())[:4]] + ["..."] * (len(values) > 4))


class Trajectory(Record):
    """States against time. `trajectory["x"]` is a state, an aux quantity or `t`."""

    t = Key(floats, "The times.")
    state = Key(arrays, "The states, by name.")
    aux = Key(arrays, "The aux quantities, by name.")

    def __getitem__(self, name: str) -> Floats:
        return look_up(name, self.state, self.aux, {"t": self.t})

    def __len__(self) -> int:
        return len(self.t)

    def __repr__(self) -> str:
        return f"<Trajectory: {len(self)} rows>"

    def to_pandas(self) -> pandas.DataFrame:
        """Return a row for each time."""
        return _tables.data_frame(_tables.flattened({"t": self.t, "state": self.state, "aux": self.aux}))


class Field(Record):
    """A simulation in space. `field["u"]` has a row for each time, and a column for each position."""

    t = Key(floats, "The times.")
    coordinate = Key(str, "The name of the position.")
    position = Key(floats, "The positions.")
    state = Key(arrays, "The states, by name.")
    aux = Key(arrays, "The aux quantities, by name.")

    def __getitem__(self, name: str) -> Floats:
        return look_up(name, self.state, self.aux, {"t": self.t, self.coordinate: self.position})

    def __repr__(self) -> str:
        return f"<Field: {len(self.t)} times, {len(self.position)} positions>"


def _modes(modes: list[Data]) -> list[Data]:
    return [{**mode, "mode": _mode(mode["mode"]), "roots": complexes(mode["roots"])} for mode in modes]


class Dispersion(Record):
    """The leading root against the wavenumber."""

    wavenumber = Key(floats, "The wavenumbers, whatever the size of space.")
    root = Key(complexes, "The leading root at each.")
    modes = Key(_modes, "Those that fit into space, each a dict of `mode`, `wavenumber`, `multiplicity` and `roots`.")


class Solution(Record):
    """An equilibrium or a cycle. `solution["x"]` is a varied parameter, a state, an aux quantity or a coefficient.

    What does not apply, or is unknown, is None or empty.
    """

    parameters = Key(_values, "The varied parameters, by name.")
    state = Key(_values, "The states, by name; for a cycle, their means over a period.")
    aux = Key(_values, "The aux quantities, by name.")
    unstable = Key(_optional(int), "How many roots have positive real part, or multipliers a modulus above 1.")
    roots = Key(complexes, "The characteristic roots, leading first.")
    multipliers = Key(complexes, "The multipliers, largest first.")
    omega = Key(_optional(float), "The frequency at a Hopf point.")
    speed = Key(_optional(float), "d Re(root) / dP at a Hopf point of a diagram in one parameter.")
    l1 = Key(_optional(float), "The first Lyapunov coefficient; negative is supercritical.")
    criticality = Key(_optional(str), '"supercritical" or "subcritical".')
    coefficients = Key(_values, "Other normal-form coefficients and frequencies, by name.")
    period = Key(_optional(float), "The period of a cycle.")
    min = Key(_values, "The least value of each state on a cycle.")
    max = Key(_values, "The greatest value of each state on a cycle.")
    winding = Key(_values, "The turns that each angle makes in one period.")
    profile = Key(_optional(Trajectory), "One period of a cycle, or a connecting orbit.")
    essential = Key(_optional(float), "The essential radius of a neutral equation.")
    mode = Key(_optional(_mode), "With diffusion: the critical mode; a pair on a rectangle.")
    second_mode = Key(_optional(_mode), "Where two modes are critical, the other.")

    @property
    def stable(self) -> bool:
        """Whether it is known to have nothing unstable. What lies on the boundary does not count."""
        return self.unstable == 0

    def __getitem__(self, name: str) -> float:
        flat = _tables.flattened(self.data)
        return look_up(name, _values({key: value for key, value in flat.items() if not isinstance(value, (str, list))}))

    def _facts(self) -> str:
        stability = "stable" if self.stable else f"{self.unstable} unstable" if self.unstable else ""
        period = f"period {self.period:.8g}" if self.period else ""
        remark = self.criticality or ("" if self.parameters else stability)
        return "; ".join(filter(None, [_assignments(self.parameters), _assignments(self.state), period, remark]))

    def __repr__(self) -> str:
        return f"<Solution: {self._facts()}>"


class Point(Solution):
    """A special point of a diagram, or one of a model's equilibria."""

    id = Key(int, "Its place among the points, from 1.")
    kind = Key(str, 'Such as "hopf" or "period-doubling".')
    label = Key(_optional(str), 'As the figures print it: "H1", "LP2".')
    branch = Key(_optional(int), "The id of a branch on which it lies.")
    threshold = Key(bool, "Whether a stable solution is gained or lost here.")
    type = Key(_optional(str), 'Of a branch point: "transcritical" or "pitchfork".')
    direction = Key(_optional(str), 'Of a branch point on an invariant face: "forward" or "backward".')
    watched = Key(_optional(str), "For a watch point, the aux quantity that is zero.")
    characteristic = Key(_optional(str), "From `roots`, for a small system: the quasi-polynomial.")
    right_of = Key(_optional(float), "From `roots`: every root right of this line is listed.")
    dispersion = Key(_optional(Dispersion), "With diffusion: the dispersion relation.")

    def __repr__(self) -> str:
        return f"<Point {self.label or self.id}, {self.kind}: {self._facts()}>"


class Branch(Record):
    """A branch of equilibria or cycles, or a curve in two parameters, in columns that have NaN for no value.

    `branch["x"]` is a varied parameter, a state, an aux quantity, or any other column of `to_pandas`.
    """

    id = Key(int, "Its place among the branches, from 1.")
    kind = Key(str, '"equilibrium" or "cycle"; for a curve, the kind of its points.')
    parameters = Key(arrays, "The varied parameters, by name.")
    state = Key(arrays, "The states, by name; for cycles, their means over a period.")
    aux = Key(arrays, "The aux quantities, by name.")
    unstable = Key(floats, "How many roots have positive real part, or multipliers a modulus above 1.")
    coefficients = Key(arrays, "Normal-form coefficients and frequencies, by name.")
    mode = Key(_optional(_mode), "With diffusion: the critical mode of a curve.")

    _WHOLE = ("id", "kind", "ends", *_tables.MODES)  # The keys that are no columns.

    def _numbers(self, key: str) -> Floats:
        return floats(self.data.get(key, [None] * len(self)))

    def _spectra(self, key: str) -> list[Complexes]:
        return [complexes(row) for row in self.data.get(key, [None] * len(self))]

    @property
    def ends(self) -> tuple[str, ...]:
        """Why it stops at its first and at its last row."""
        return tuple(self.data.get("ends", ()))

    @cached_property
    def stable(self) -> NDArray[np.bool_]:
        """Where nothing is unstable. What lies on the boundary does not count."""
        return frozen(np.equal(self.unstable, 0))

    @cached_property
    def period(self) -> Floats:
        """The periods of cycles."""
        return self._numbers("period")

    @cached_property
    def omega(self) -> Floats:
        """The frequency at Hopf points."""
        return self._numbers("omega")

    @cached_property
    def l1(self) -> Floats:
        """The first Lyapunov coefficient; negative is supercritical."""
        return self._numbers("l1")

    @cached_property
    def essential(self) -> Floats:
        """The essential radius of a neutral equation."""
        return self._numbers("essential")

    @cached_property
    def min(self) -> dict[str, Floats]:
        """The least value of each state on a cycle. That of an equilibrium is the state itself."""
        return arrays(self.data.get("min")) or self.state

    @cached_property
    def max(self) -> dict[str, Floats]:
        """The greatest value of each state on a cycle. That of an equilibrium is the state itself."""
        return arrays(self.data.get("max")) or self.state

    @cached_property
    def roots(self) -> list[Complexes]:
        """The characteristic roots of each row, where they were kept."""
        return self._spectra("roots")

    @cached_property
    def multipliers(self) -> list[Complexes]:
        """The multipliers of each row, where they were kept."""
        return self._spectra("multipliers")

    @cached_property
    def _columns(self) -> dict[str, NDArray[Any]]:
        data = {key: value for key, value in self.data.items() if key not in self._WHOLE}
        modes = {key: self.data[key] for key in _tables.MODES if key in self.data}
        return {
            heading: _tables.column(values if isinstance(values, list) else [values] * len(self))
            for heading, values in _tables.flattened({**data, **modes, "stable": self.stable.tolist()}).items()
            if not (isinstance(values, list) and any(isinstance(value, (list, dict)) for value in values))
        }

    def __getitem__(self, name: str) -> NDArray[Any]:
        return look_up(name, self._columns)

    def __len__(self) -> int:
        return len(self.data["unstable"])

    def _rows(self, rows: int | slice) -> Data:
        def cut(value: Any) -> Any:
            return {name: item[rows] for name, item in value.items()} if isinstance(value, dict) else value[rows]

        return {key: value if key in self._WHOLE else cut(value) for key, value in self.data.items() if key != "ends"}

    @cached_property
    def solutions(self) -> Items[Solution]:
        """Its rows, one by one."""
        rows = ({key: value for key, value in self._rows(k).items() if key != "id"} for k in range(len(self)))
        return Items(map(Solution, rows))

    def stretches(self) -> list[Stretch]:
        """Split it where its stability changes. Neighbouring stretches share the row at which they meet."""
        # A special point leaves out its roots on the boundary, so between two rows the larger count holds.
        counts = np.where(self.essential > 1 + ESSENTIAL_ERROR, np.inf, self.unstable)
        between = np.fmax(counts[:-1], counts[1:]) if len(self) > 1 else counts
        words = ["unknown" if np.isnan(count) else "unstable" if count else "stable" for count in between]
        stretches, first = [], 0
        for stability, steps in groupby(words):
            last = first + len(list(steps))
            stretches.append(Stretch(self._rows(slice(first, last + 1)), stability))
            first = last
        return stretches

    def to_pandas(self) -> pandas.DataFrame:
        """Return a row for each solution, with the columns of the branch's CSV file and `stable`."""
        return _tables.data_frame(self._columns)

    def _extent(self) -> str:
        return ", ".join(f"{name} from {p[0]:.6g} to {p[-1]:.6g}" for name, p in self.parameters.items() if len(p))

    def _row(self) -> Data:
        row = {"id": self.id, "kind": self.kind, "rows": len(self)}
        for name, values in self.data["parameters"].items():
            row |= {f"first_{name}": values[0], f"last_{name}": values[-1]} if values else {}
        return row | {"ends": ", ".join(self.ends), "stable_rows": int(self.stable.sum())}

    def __repr__(self) -> str:
        return f"<Branch {self.id}, {self.kind}: {self._extent()}; {len(self)} rows>"


class Stretch(Branch):
    """A part of a branch that has one `stability`: "stable", "unstable" or "unknown"."""

    def __init__(self, data: Data, stability: str) -> None:
        super().__init__(data)
        self.stability = stability

    def __repr__(self) -> str:
        return f"<Stretch of branch {self.id}, {self.stability}: {self._extent()}; {len(self)} rows>"


def _solutions(items: list[Data] | None) -> Items[Solution]:
    return Items(map(Solution, items or ()))


class Region(Record):
    """A part of the plane of two parameters that no curve crosses."""

    label = Key(str, 'In words: "stable: x, y > 0".')
    sample = Key(_values, "A point inside, by parameter.")
    boundary = Key(arrays, "A closed polygon, by parameter.")
    holes = Key(lambda holes: list(map(arrays, holes or ())), "Such polygons that are no part of it.")
    equilibria = Key(_solutions, "Those at the sample.")
    cycles = Key(_solutions, "The stable ones at the sample, if cycles were followed.")

    def __repr__(self) -> str:
        return f"<Region {self.label!r} at {_assignments(self.sample)}>"


class Attractor(Record):
    """What attracts at one set of parameter values. `attractor["r"]` is a varied parameter."""

    kind = Key(str, '"equilibrium", "cycle", "torus", "chaos", "heteroclinic", "unbounded" or "unknown".')
    parameters = Key(_values, "The varied parameters, by name.")
    min = Key(_values, "The least value of each state.")
    max = Key(_values, "The greatest value of each state.")
    branch = Key(_optional(int), "The id of the branch on which it lies, if it lies on one.")
    lyapunov = Key(_optional(float), "The largest Lyapunov exponent, where it was measured.")
    lyapunov_error = Key(_optional(float), "The standard error of that.")
    peaks = Key(arrays, "Local maxima, by state.")

    def __getitem__(self, name: str) -> float:
        return look_up(name, self.parameters)

    def __repr__(self) -> str:
        return f"<Attractor, {self.kind}: {_assignments(self.parameters)}>"


class PortraitCurve(Record):
    """A curve of a phase portrait. `curve["x"]` is the quantity on one of the axes."""

    kind = Key(str, 'Such as "nullcline", "stable-manifold" or "cycle".')
    state = Key(_optional(str), "Of a nullcline: the state whose rate vanishes on it.")
    point = Key(_optional(int), "The id of the cycle, or of the saddle of a manifold.")
    attractor = Key(_optional(int), "The place among the attractors, from 1, of what it is or tends to.")
    discrete = Key(bool, "Whether the values are separate points.")
    values = Key(arrays, "By axis. Along an orbit they are in order of time.")

    def _row(self) -> Data:
        return {"kind": self.kind, "of": self.state, "point": self.point, "attractor": self.attractor}

    def __getitem__(self, name: str) -> Floats:
        return look_up(name, self.values)

    def __repr__(self) -> str:
        return f"<PortraitCurve, {self.kind}>"
