"""The library's figures: as files, in a notebook, and on Matplotlib's axes."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from . import _arguments as check
from . import _core
from ._errors import InputError, unknown_name
from ._jobs import finish
from ._tables import require

Quantities = str | Iterable[str] | None
Limits = tuple[float | None, float | None]

PIXELS_PER_INCH = 96
SIDES = (1, 50)  # The least and the greatest, in inches.
RESOLUTIONS = (30, 2400)


class FigureOptions(TypedDict, total=False):
    """What `Figure` describes."""

    x: str
    figure: str
    one_panel: bool
    xlim: Limits
    ylim: Limits
    xscale: Literal["log", "linear"]
    yscale: Literal["log", "linear"]
    figsize: float | tuple[float, float]
    title: str
    xlabel: str
    ylabel: str | Iterable[str]
    legend: bool
    labels: str | Iterable[str]
    branches: int | str | Iterable[int | str]
    colours: str | Iterable[str] | Mapping[str | int, str]


def split_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return those of `Figure`, and the others."""
    own = {key: value for key, value in options.items() if key in FigureOptions.__annotations__}
    return own, {key: value for key, value in options.items() if key not in own}


def _axis(name: str, options: Mapping[str, Any]) -> dict[str, object]:
    place = f"`{name}lim`"
    limits = options.get(f"{name}lim")
    low, high = (None, None) if limits is None else check.parts(place, limits, (2,), "(low, high)")
    return {
        "low": check.optional(check.number, f"an end of {place}", low),
        "high": check.optional(check.number, f"an end of {place}", high),
        "logarithmic": check.optional(check.is_logarithmic, f"`{name}scale`", options.get(f"{name}scale")),
    }


def _size(figsize: object) -> dict[str, object]:
    sides = check.several(check.number, "`figsize`", figsize)
    if len(sides) > 2 or not all(SIDES[0] <= side <= SIDES[1] for side in sides):
        raise InputError(f"`figsize` is a width, or (width, height), each from {SIDES[0]} to {SIDES[1]} inches")
    return {key: side * PIXELS_PER_INCH for key, side in zip(("width", "height"), sides, strict=False)}


def _word(place: str, value: object) -> str:
    """Take a name or an id."""
    return check.text(place, value) if isinstance(value, str) else str(check.count(place, value))


def _colours(colours: object) -> list[str]:
    if isinstance(colours, Mapping):
        return [f"{_word('`colours`', key)}={check.text('a colour', colour)}" for key, colour in colours.items()]
    return check.several(check.text, "`colours`", colours)


def _settings(y: object, options: Mapping[str, Any]) -> dict[str, object]:
    for key in options:
        if key not in FigureOptions.__annotations__:
            raise unknown_name("option", key, FigureOptions.__annotations__)
    return {
        "y": check.several(check.name, "`y`", y),
        "x": check.optional(check.name, "`x`", options.get("x")),
        **{key: check.optional(check.text, f"`{key}`", options.get(key)) for key in ("figure", "title", "xlabel")},
        **{key: check.optional(check.flag, f"`{key}`", options.get(key)) for key in ("one_panel", "legend")},
        "x_axis": _axis("x", options),
        "y_axis": _axis("y", options),
        **_size(options.get("figsize")),
        "ylabels": check.several(check.text, "`ylabel`", options.get("ylabel")),
        "labels": check.several(check.text, "`labels`", options.get("labels")),
        "branches": check.several(_word, "`branches`", options.get("branches")),
        "colours": _colours(options.get("colours")),
    }


class Figure:
    """One figure of a result, as the command draws it. `draw` and `plot` take its options, those of `taufold plot`.

    y, x
        The quantities on the axes: a parameter, a state, an aux quantity, "max:x", "period", "t" and so on. Each
        of several `y` gets a panel, or with `one_panel` time series share one.
    figure
        One of the result's `figures`; by default the main one.
    xlim, ylim, xscale, yscale, title, xlabel, ylabel
        As in Matplotlib. Either limit may be None, and `ylabel` has a title for each panel.
    figsize
        The width, or (width, height), in inches.
    legend
        False leaves it out.
    labels
        The points that are labelled: "none", "thresholds", "all", or a list of labels and kinds.
    branches
        What a diagram draws: ids and kinds of branches, "attractors", and "stable" or "unstable".
    colours
        "grey", a list for the lines in turn, or a dict by kind, id, state or entry of the legend.
    """

    def __init__(self, core: _core.Result, y: Quantities, options: Mapping[str, Any]) -> None:
        if not isinstance(core, _core.Result):
            raise InputError("a figure comes from the method `draw` of a result")
        self._core = core
        self._settings = _settings(y, options)

    def __reduce__(self) -> str:
        raise TypeError("a Figure cannot be pickled, but its result can")

    def __repr__(self) -> str:
        return f"<Figure {self._settings['figure'] or 'of a result'}>"

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def to_svg(self) -> str:
        """Return the text of its SVG file."""
        return finish(self._core.svg(self._settings))

    def save(self, path: check.Path, dpi: float = 300) -> None:
        """Write a .svg, .pdf or .png file; the last two need librsvg. A .tex file gets the table of the points."""
        file = check.path("the path of a figure", path)
        ending = os.fsdecode(os.path.splitext(file)[1]).lower()[1:]
        if ending not in ("svg", "pdf", "png", "tex"):
            raise InputError(f"a figure is written as .svg, .pdf or .png, and a table as .tex; not as {path}")
        if not RESOLUTIONS[0] <= check.number("`dpi`", dpi) <= RESOLUTIONS[1]:
            raise InputError(f"`dpi` must be from {RESOLUTIONS[0]} to {RESOLUTIONS[1]}")
        finish(self._core.save_figure(self._settings, file, ending, float(dpi)))

    def _scene(self, **changes: object) -> dict[str, Any]:
        scene: dict[str, Any] = json.loads(finish(self._core.scene(self._settings | changes)))
        return scene

    def plot(self, ax: Any = None, *, styles: Mapping[Any, Mapping[str, Any]] | None = None, **style: Any) -> Any:
        """Draw it with Matplotlib, and return the axes: one, or a list if there are several panels.

        ax
            Axes, or a list with one for each panel. By default there is a new figure. On one axes, a diagram shows
            its first quantity and time series share the panel; other panels divide its place.
        styles
            Properties for some lines, marks and areas, by kind, id of a branch, "stable", "unstable", state or
            entry of the legend: `{"hopf": {"marker": "s"}, "unstable": {"alpha": 0.3}}`.
        style
            Properties for all lines: `color="k", linewidth=1`. A `label` names them together in the legend.
        """
        require("matplotlib", "plot")
        from ._matplotlib import plot

        return plot(self._scene, self._settings, ax, styles or {}, style)
