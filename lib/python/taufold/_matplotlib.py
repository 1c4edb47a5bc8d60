"""Finds or makes Matplotlib's axes for the panels of a figure."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from . import _arguments
from ._errors import InputError, unknown_name
from ._figures import PIXELS_PER_INCH, SIDES, FigureOptions
from ._painter import LABEL_SIZE, Painter, Styles
from ._tables import Data

AXES_MARGINS = (75, 50)  # What a figure has around its panels, in pixels.


def _shape(scene: Data) -> tuple[int, int]:
    columns = max(scene["columns"], 1)
    return math.ceil(len(scene["panels"]) / columns), columns


def _stack(scene: Data, axes: list[Axes]) -> None:
    """Let the panels of a stack share the horizontal axis of the lowest."""
    for ax in axes[:-1] if scene["columns"] == 0 else ():
        ax.sharex(axes[-1])
        ax.set_xlabel("")
        ax.tick_params(labelbottom=False)


def _heights(scene: Data) -> list[float]:
    return [panel["height"] for panel in scene["panels"]] if scene["columns"] == 0 else [1] * _shape(scene)[0]


def _new_axes(scene: Data) -> list[Axes]:
    from matplotlib import pyplot

    width, height = (side * scene["zoom"] / PIXELS_PER_INCH for side in scene["size"])
    figure = pyplot.figure(figsize=(width, height), layout="constrained")
    grid = figure.add_gridspec(*_shape(scene), height_ratios=_heights(scene))
    axes = [figure.add_subplot(grid[k]) for k in range(len(scene["panels"]))]
    for ax in axes:
        ax.tick_params(
            which="both",
            direction="in",
            top=True,
            right=True,
            labelsize=LABEL_SIZE * 72 / PIXELS_PER_INCH * scene["zoom"],
        )
    return axes


def _divided(scene: Data, ax: Axes) -> list[Axes]:
    """Make one axes the first of several in its place."""
    place = ax.get_subplotspec() if hasattr(ax, "get_subplotspec") else None
    if place is None:
        raise InputError(f"the figure has {len(scene['panels'])} panels; give `ax` a list of so many axes")
    room: Data = {"hspace": 0.5, "wspace": 0.35} if scene["columns"] else {"hspace": 0.1}
    grid = place.subgridspec(*_shape(scene), height_ratios=_heights(scene), **room)
    ax.set_subplotspec(grid[0])
    return [ax, *(ax.figure.add_subplot(grid[k]) for k in range(1, len(scene["panels"])))]


def _size_of(axes: list[Axes]) -> dict[str, float]:
    """Return the size of a figure whose panels would be as large as these axes."""
    box = Bbox.union([ax.bbox for ax in axes])
    sides = np.array(box.size) * PIXELS_PER_INCH / axes[0].figure.dpi + AXES_MARGINS
    width, height = np.clip(np.nan_to_num(sides), SIDES[0] * PIXELS_PER_INCH, SIDES[1] * PIXELS_PER_INCH)
    return {"width": float(width), "height": float(height)}


def _scene_for(describe: Callable[..., Data], settings: Mapping[str, Any], axes: list[Axes]) -> Data:
    """Lay a figure out for the caller's axes. If there are too few for our choice of quantities, take the first."""
    changes: Data = {**_size_of(axes), "legend": False}
    scene = describe(**changes, ylabels=[])
    if scene["columns"] == 0 and len(scene["panels"]) > len(axes) == 1 and settings["one_panel"] is None:
        changes["one_panel"] = True
        scene = describe(**changes, ylabels=[])
    spare = len(scene["panels"]) - len(axes)
    if scene["columns"] == 0 and spare > 0 and not settings["y"]:
        heights = _heights(scene)
        changes["height"] = min(
            changes["height"] * sum(heights) / sum(heights[: len(axes)]), SIDES[1] * PIXELS_PER_INCH
        )
        scene = describe(**changes, ylabels=settings["ylabels"] and settings["ylabels"] + [""] * spare)
        del scene["panels"][len(axes) :]
    elif settings["ylabels"]:
        scene = describe(**changes)
    return scene


def plot(describe: Callable[..., Data], settings: Mapping[str, Any], ax: Any, styles: Styles, style: Data) -> Any:
    """Do what `Figure.plot` says. `describe` gives the scene, with any changes to the settings."""
    if not isinstance(styles, Mapping) or not all(isinstance(item, Mapping) for item in styles.values()):
        raise _arguments.wrong_type("`styles`", "a dict such as {'hopf': {'color': 'red'}}", styles)
    for key in style:
        if not hasattr(Line2D, f"set_{key}"):
            raise unknown_name("option", key, [*FigureOptions.__annotations__, "styles", "color", "linewidth"])
    given = [] if ax is None else [ax] if isinstance(ax, Axes) else list(np.ravel(np.array(ax, dtype=object)))
    if ax is not None and not (given and all(isinstance(item, Axes) for item in given)):
        raise _arguments.wrong_type("`ax`", "Matplotlib's axes, or a list of them", ax)
    scene = _scene_for(describe, settings, given) if given else describe()
    panels = scene["panels"]
    if 1 < len(given) != len(panels):
        raise InputError(f"`ax` has {len(given)} axes, but the figure has {len(panels)} panels; choose them with `y`")
    axes = given if len(given) == len(panels) else _divided(scene, given[0]) if given else _new_axes(scene)
    painter = Painter(scene, styles, style)
    with matplotlib.rc_context({"text.usetex": False}):
        for each, panel in zip(axes, panels, strict=True):
            for name in "xy":
                limits = settings[f"{name}_axis"]
                panel[name]["chosen"] = limits["low"] is not None or limits["high"] is not None
            painter.panel(each, panel, with_bands=each is axes[0])
        if axes != given:
            _stack(scene, axes)
        painter.title(axes, own_figure=not given)
        if settings["legend"] is not False:
            painter.legend(axes, own_figure=not given)
    painter.check_styles()
    return axes[0] if len(axes) == 1 else axes
