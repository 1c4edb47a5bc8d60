"""Models, and what can be computed of them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from . import _arguments as check
from . import _core
from ._arguments import NamedValues, Path, Span
from ._cells import cells
from ._errors import InputError, WrongTypeError, function_as_model
from ._jobs import Progress, check_progress, finish
from ._results import Diagram, Equilibria, Portrait, Result, Simulation, Sweep, warn_if_incomplete

if TYPE_CHECKING:
    import numpy as np
    import pandas
    from numpy.typing import ArrayLike, NDArray

    Table = pandas.DataFrame | NDArray[np.void] | Path

R = TypeVar("R", bound=Result)
Values = Mapping[str, float]
Change = str | NamedValues  # The name of a set, or parameter values.


def _declarations(parameters: NamedValues) -> list[str]:
    for name, _ in parameters:
        if not re.fullmatch(r"\w+", name):
            raise InputError(f"{name!r} is no name for a parameter; names are made of letters, digits and _")
    return [f"par {name}={value!r}" for name, value in parameters]


def _options(start: object, hold_time: object, threads: object, progress: object) -> dict[str, object]:
    check_progress(progress)
    return {
        "start": check.named_values("`start`", start),
        "hold_time": check.optional(check.number, "`hold_time`", hold_time),
        "threads": check.optional(check.count, "`threads`", threads),
    }


class Model:
    """Equations, with values for their parameters. A model never changes, and threads may share it.

    Each computation takes these keywords:

    start
        A guess by state, as `{"x": 1}`. The search for equilibria is skipped, and the nearest is taken.
        For a simulation, the initial state.
    hold_time
        Equations that depend on `t` are analysed with it fixed at this value.
    threads
        How many to use; by default all cores. The result does not depend on it.
    progress
        By default, long work shows a line on a terminal or in a notebook. True shows it anywhere, and False
        nowhere. A function is called with the task and the fraction done, or None; if it raises, the work stops.

    Bad input raises `InputError`. A result that falls short is returned, with an `IncompleteWarning`. After
    Ctrl-C, what was finished is the attribute `partial` of the `KeyboardInterrupt`.
    """

    def __init__(self, text: str, name: str = "model") -> None:
        """Read a model in the language of `.ode` files, with any LaTeX between `$$`. `name` is for messages."""
        if callable(text):
            raise function_as_model()
        if isinstance(text, os.PathLike) or (isinstance(text, str) and re.fullmatch(r"[^\n=]+\.ode", text)):
            raise WrongTypeError(f"Model takes the text of a model; for a file, write taufold.load({str(text)!r})")
        self._name = check.text("`name`", name)
        self._core = finish(_core.parse_model(check.text("a model", text), name.encode()))
        self._changes: tuple[Change, ...] = ()

    @classmethod
    def from_latex(
        cls, equations: str, parameters: Values | None = None, *, lines: str = "", name: str = "model"
    ) -> Model:
        r"""Read equations in LaTeX, as a paper prints them. `lines` are more statements, in the plain language.

        >>> Model.from_latex(r"\dot{x} = r x (1 - x(t-\tau))", {"r": 1, "tau": 2}, lines="domain x >= 0").states
        ('x',)
        """
        body = check.text("`equations`", equations).strip()
        if not body.startswith(("$$", "\\[")):
            body = f"$${body.strip('$')}$$"
        declared = _declarations(check.named_values("`parameters`", parameters))
        return cls("\n".join([body, *declared, check.text("`lines`", lines)]), name)

    @classmethod
    def from_sympy(
        cls,
        equations: Mapping[Any, Any] | Iterable[Any],
        parameters: Mapping[Any, float] | None = None,
        *,
        init: Mapping[Any, Any] | None = None,
        domain: Iterable[Any] = (),
        aux: Mapping[Any, Any] | None = None,
        lines: str = "",
        name: str = "model",
    ) -> Model:
        """Make a model of SymPy expressions.

        `equations` is a dict of rates by state, or a list of `sympy.Eq`. A state is a symbol, or a function of
        time; then `x(t - tau)` is a delay, an `Integral` a distributed one, and `Eq(x(n + 1), ...)` a map. A key may
        also be a left side in the model language, as `"D^q x"`.

        `parameters` gives every other symbol a value. `init` has initial values or histories by state, `domain`
        inequalities, `aux` quantities for the output by name, and `lines` more statements in the plain language.

        >>> import sympy
        >>> t, r, tau = sympy.symbols("t r tau")
        >>> x = sympy.Function("x")
        >>> Model.from_sympy({x(t): r * x(t) * (1 - x(t - tau))}, {r: 1, tau: 2}, domain=[x(t) >= 0]).states
        ('x',)
        """
        from ._sympy import statements

        values = check.named_values("`parameters`", parameters)
        body = statements(equations, {key for key, _ in values}, init, domain, aux)
        return cls("\n".join([*_declarations(values), *body, check.text("`lines`", lines)]), name)

    @classmethod
    def _of(cls, core: _core.Model, name: str, changes: tuple[Change, ...] = ()) -> Model:
        model = cls.__new__(cls)
        model._core, model._name, model._changes = core, name, changes
        return model

    def _changed(self, changes: Iterable[Change]) -> Model:
        core, all_changes = self._core, self._changes
        for change in changes:
            core = finish(core.with_set(change) if isinstance(change, str) else core.with_values(change))
            if isinstance(change, list) and all_changes and isinstance(all_changes[-1], list):
                # So a long chain of calls leaves a short history. A later value of a name comes later.
                kept = [item for item in all_changes[-1] if item[0] not in dict(change)]
                all_changes = (*all_changes[:-1], kept + change)
            else:
                all_changes = (*all_changes, change)
        return self._of(core, self._name, all_changes)

    def __reduce__(self) -> tuple[Callable[..., Model], tuple[object, ...]]:
        return _restore_model, (self.source, self._name, self._changes)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:g}" for name, value in self.parameters.items())
        states = self.states
        listed = ", ".join(states) if len(states) <= 8 else f"{len(states)} states"
        return f"<Model {self._name!r}: {'; '.join(filter(None, [listed, values]))}>"

    def __str__(self) -> str:
        return self.to_text()

    def _repr_latex_(self) -> str | None:
        # A browser takes minutes to typeset the equations of a large array.
        return f"$$\n{self.to_latex()}$$" if len(self.states) <= 50 else None

    @property
    def name(self) -> str:
        """The file's path, or the name that was given."""
        return self._name

    @property
    def source(self) -> str:
        """The text that was read."""
        return self._core.source()

    @property
    def states(self) -> tuple[str, ...]:
        """The names of the states, in the order of their equations."""
        return tuple(self._core.states())

    @property
    def parameters(self) -> dict[str, float]:
        """The value of each parameter. To change one, use `set`."""
        return dict(self._core.parameters())

    @property
    def sets(self) -> tuple[str, ...]:
        """The names of the model's `set` lines."""
        return tuple(self._core.sets())

    def to_text(self) -> str:
        """Return the equations as they were read, in the plain language."""
        return finish(self._core.to_text())

    def to_latex(self) -> str:
        """Return the equations as they were read, as an `aligned` environment of LaTeX."""
        return finish(self._core.to_latex())

    def set(self, /, *sets: str | Values, **values: float) -> Model:
        """Return the model with other parameter values: `set(b=4)`, `set({"lambda": 2})`, or a named `set("fast")`.

        They are applied from left to right.
        """
        return self._changed(
            check.text("a set", change) if isinstance(change, str) else check.named_values("`set`", change)
            for change in (*sets, values)
        )

    def _compute(self, kind: type[R], job: _core.Job[_core.Result], progress: Progress, keep: bool = True) -> R:
        result = kind(finish(job, progress, kind if keep else None))
        warn_if_incomplete(result, stacklevel=3)
        return result

    def equilibria(
        self,
        *,
        start: Values | None = None,
        hold_time: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Equilibria:
        """Find the equilibria, with their stability. `Model` describes the keywords."""
        options = _options(start, hold_time, threads, progress)
        return self._compute(Equilibria, self._core.equilibria(options), progress)

    def roots(
        self,
        right_of: float | None = None,
        *,
        start: Values | None = None,
        hold_time: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Equilibria:
        """Find the characteristic roots of each equilibrium: the leading ones, or all with real part `right_of` this.

        `Model` describes the keywords.
        """
        settings = _options(start, hold_time, threads, progress)
        settings["right_of"] = check.optional(check.number, "`right_of`", right_of)
        return self._compute(Equilibria, self._core.roots(settings), progress)

    def _varied(self, vary: object) -> list[check.Range]:
        example = "{'tau': (0, 3)}"
        ranges = []
        for name, span in [(vary, None)] if isinstance(vary, str) else check.items("`vary`", vary, example):
            given = self._core.default_range() if span is None else span
            if given is None:
                raise InputError(f"give {name!r} a range, as in {example}; the model has no '@ parmin, parmax'")
            ranges.append(check.span("`vary`", check.name("`vary`", name), given))
        if len(ranges) > 2:
            raise InputError("a diagram has one or two parameters; for more, use `sweep`")
        return ranges

    def diagram(
        self,
        vary: Mapping[str, Span | None] | str,
        *,
        at: Mapping[str, ArrayLike] | None = None,
        watch: str | Iterable[str] = (),
        node_focus: bool = False,
        cycles: bool | None = None,
        switch_depth: int | None = None,
        cycle_tolerance: float | None = None,
        attractors: int | None = None,
        effort: float | None = None,
        start: Values | None = None,
        hold_time: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Diagram:
        """Compute the bifurcation diagram in one or two parameters.

        vary
            `{"tau": (0, 3)}` or `{"k": (0.1, 200, "log")}`; two keys give a plane, the first horizontal. A bare name,
            or None for a range, takes the model's `@ parmin, parmax`.
        at
            `{"tau": [1, 2.5]}`: solve for a mark wherever a branch or curve meets these values.
        watch
            Aux quantities whose zeros are wanted.
        node_focus
            Also find where two real roots merge into a complex pair.
        cycles
            Whether to follow periodic orbits. By default in one parameter, and not in two.
        switch_depth
            Successive period doublings or branch points of cycles to switch at.
        cycle_tolerance
            The relative error of the period at marks and special points.
        attractors
            Search by simulation at so many evenly spaced values too, for an orbit diagram. 0 turns the search off.
        effort
            Multiplies the limits on work.

        `Model` describes the other keywords.
        """
        marks = [
            (name, value)
            for name, values in check.items("`at`", at, "{'tau': [1, 2.5]}")
            for value in check.several(check.number, f"{name!r} in `at`", values)
        ]
        settings = _options(start, hold_time, threads, progress) | {
            "vary": self._varied(vary),
            "at": marks,
            "watch": check.several(check.name, "`watch`", watch),
            "node_focus": check.flag("`node_focus`", node_focus),
            "cycles": check.optional(check.flag, "`cycles`", cycles),
            "switch_depth": check.optional(check.count, "`switch_depth`", switch_depth),
            "cycle_tolerance": check.optional(check.number, "`cycle_tolerance`", cycle_tolerance),
            "attractors": check.optional(check.count, "`attractors`", attractors),
            "effort": check.optional(check.number, "`effort`", effort),
        }
        return self._compute(Diagram, self._core.diagram(settings), progress)

    def simulate(
        self,
        time: float | None = None,
        *,
        step: float | None = None,
        tolerance: float | None = None,
        lyapunov: int = 0,
        transient: float | None = None,
        start: Values | None = None,
        hold_time: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Simulation:
        """Integrate the equations, or iterate a map, up to `time`: by default the model's `@ total`, or 20.

        step
            The spacing of the rows. By default, close enough to draw smooth curves.
        tolerance
            The relative error allowed in one step.
        lyapunov
            Also measure so many of the leading Lyapunov exponents.
        transient
            When their measurement begins. By default at the model's `@ trans`, or half way.

        `Model` describes the other keywords.
        """
        settings = _options(start, hold_time, threads, progress) | {
            "time": check.optional(check.number, "`time`", time),
            "step": check.optional(check.number, "`step`", step),
            "tolerance": check.optional(check.number, "`tolerance`", tolerance),
            "lyapunov": check.count("`lyapunov`", lyapunov),
            "transient": check.optional(check.number, "`transient`", transient),
        }
        return self._compute(Simulation, self._core.simulate(settings), progress)

    def sweep(
        self,
        grid: Mapping[str, ArrayLike] | Table | None = None,
        *,
        table: Mapping[str, ArrayLike] | Table | None = None,
        rightmost: bool = False,
        simulate: float | None = None,
        transient: float | None = None,
        lyapunov: bool = True,
        search_every: int | None = None,
        out: Path | None = None,
        overwrite: bool = False,
        start: Values | None = None,
        hold_time: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Sweep:
        """Find the equilibria and their stability at many sets of parameter values.

        grid
            Arrays by name: every combination of their values, the last varying fastest. If all rise evenly, as from
            `linspace` or `geomspace`, they make a grid, which is faster; its values may differ from theirs by
            rounding. Or a DataFrame, a structured array or a CSV file, with a set in each row.
        table
            Instead: columns of equal length by name, with a set in each row.
        rightmost
            Also find the rightmost root of each equilibrium.
        simulate
            Also simulate each cell up to this time, for the extrema after the `transient`, by default half of it,
            and unless `lyapunov` is False the largest Lyapunov exponent.
        search_every
            Search for equilibria in one of so many cells of a grid; the others take theirs from neighbours.
        out
            Save to this folder as the sweep goes, and take it up there if it was interrupted. `overwrite` lets it
            replace another sweep.

        `Model` describes the other keywords.
        """
        settings = _options(start, hold_time, threads, progress) | {
            **cells(grid, table, self.parameters),
            "rightmost": check.flag("`rightmost`", rightmost),
            "simulate": check.optional(check.number, "`simulate`", simulate),
            "transient": check.optional(check.number, "`transient`", transient),
            "lyapunov": check.flag("`lyapunov`", lyapunov),
            "search_every": check.optional(check.count, "`search_every`", search_every),
            "folder": check.optional(check.path, "`out`", out),
            "overwrite": check.flag("`overwrite`", overwrite),
        }
        return self._compute(Sweep, self._core.sweep(settings), progress, keep=out is None)

    def portrait(
        self,
        x: str | None = None,
        y: str | None = None,
        z: str | None = None,
        *,
        window: Mapping[str, Span] | None = None,
        orbits: Iterable[Values] = (),
        basins: bool = True,
        start: Values | None = None,
        hold_time: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Portrait:
        """Compute the phase portrait. `x`, `y` and `z` are quantities such as `"x"` or `"x(t-tau)"`, or are chosen.

        window
            The extent of any of them, as `{"x": (0, 2)}`. By default it holds all that is found.
        orbits
            Starts of orbits to draw, as `[{"x": 1, "y": 2}]`.
        basins
            Whether to find the basins of attraction.

        `Model` describes the other keywords.
        """
        axes = ["" if axis is None else check.name("the axes", axis) for axis in (x, y, z)]
        settings = _options(start, hold_time, threads, progress) | {
            "axes": axes,
            "window": [check.span("`window`", *item) for item in check.items("`window`", window, "{'x': (0, 2)}")],
            "orbits": check.several(check.named_values, "`orbits`", orbits),
            "basins": check.flag("`basins`", basins),
        }
        return self._compute(Portrait, self._core.portrait(settings), progress)


def _restore_model(source: str, name: str, changes: tuple[Change, ...]) -> Model:
    return Model._of(finish(_core.parse_model(source, os.fsencode(name))), name)._changed(changes)


def load(path: Path) -> Model:
    """Read a model from an `.ode` file."""
    file = check.path("the path of a model", path)
    return Model._of(finish(_core.read_model(file)), os.fsdecode(file))
