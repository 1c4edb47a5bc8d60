"""Draws the panels of a scene. All that is drawn, and how it looks, comes from lib/output/figures/scene.cpp."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox, TransformedBbox

from ._errors import unknown_name
from ._figures import PIXELS_PER_INCH
from ._tables import Data, Floats

Styles = Mapping[Any, Mapping[str, Any]]

# By shape: the marker, and its size in radii.
MARKERS = {
    "circle": ("o", 2.0),
    "square": ("s", 1.77),
    "diamond": ("D", 1.77),
    "triangle": ("^", 2.1),
    "wedge": ("v", 2.1),
    "star": ("*", 3.0),
    "cross": ("x", 1.7),
    "plus": ("+", 2.6),
}
# In pixels.
LABEL_SIZE = 12
BAND_HEIGHT = 15

SHORT_LEGEND = 5  # One with more entries gets smaller type, where it may cover data.
MOST_VECTOR_DOTS = 20_000


def _text(runs: Iterable[tuple[str, bool, int]]) -> str:
    """Return runs of [characters, italic, level] as Matplotlib's text, with mathematics between dollars."""
    text = ""
    for characters, italic, level in runs:
        if not italic and not level:
            text += characters.replace("$", r"\$")
            continue
        escaped = re.sub(r"([_$%#{}])", r"\\\1", re.sub(r"[\\^~]", "", characters)).replace(" ", r"\ ")
        # The braces keep a comma or a minus from being spaced as an operator.
        escaped = re.sub("([,−])", r"{\1}", escaped)
        symbol = ("\\mathit{" if italic else "\\mathregular{") + escaped + "}"
        text += f"${{}}{'_' if level < 0 else '^'}{{{symbol}}}$" if level else f"${symbol}$"
    return text


def _points(values: list[float | None]) -> Floats:
    return np.array(values, dtype=np.float64).reshape(-1, 2)


def _nested(rings: list[Floats]) -> list[Floats]:
    """Turn the rings that lie within an odd number of others clockwise, and the rest anticlockwise.

    Matplotlib fills by the winding number.
    """
    paths = [Path(ring) for ring in rings]
    turned = []
    for ring, own in zip(rings, paths, strict=True):
        # Rings may touch, so most of the vertices decide.
        samples = ring[:: len(ring) // 9 + 1]
        depth = sum(path.contains_points(samples).mean() > 0.5 for path in paths if path is not own)
        x, y = (ring - ring[0]).T
        turned.append(ring if (x[:-1] @ y[1:] >= y[:-1] @ x[1:]) == (depth % 2 == 0) else ring[::-1])
    return turned


class Painter:
    """Draws the panels of one scene."""

    def __init__(self, scene: Data, styles: Styles, style: Mapping[str, Any]) -> None:
        self._scene = scene
        self._pixel = scene["zoom"] * 72 / PIXELS_PER_INCH  # In points.
        self._styles = {str(name): properties for name, properties in styles.items()}
        self._style = dict(style)
        self._own_label = self._style.pop("label", None)
        self._entries = {entry["key"]: entry for entry in scene["legend"]}
        self._handles: dict[str, Artist] = {}
        self._names: set[str] = set()
        self._colours: Data = {}  # What each of ours has become.

    def check_styles(self) -> None:
        """Refuse a style that nothing has taken."""
        for name in self._styles.keys() - self._names:
            raise unknown_name("name in `styles`", name, sorted(self._names))

    def _styled(self, item: Data, kind: type[Artist], *defaults: Mapping[str, Any]) -> dict[str, Any]:
        """Return an element's properties. The caller's win over ours, and among those the later."""
        names = {*item.get("names", ()), item["key"], item.get("letter"), str(item.get("branch") or "")} - {None, ""}
        self._names |= names
        properties: dict[str, Any] = {}
        for more in (*defaults, *(given for name, given in self._styles.items() if name in names)):
            properties |= normalize_kwargs(dict(more), kind)
        return properties

    def _list(self, key: str, artist: Artist) -> None:
        """Label the first element that has a key, so that the caller's own legend lists it too."""
        if key in self._entries and key not in self._handles and self._own_label is None:
            entry = self._entries[key]
            if not artist.get_label() or str(artist.get_label()).startswith("_"):
                artist.set_label((f"{entry['letter']}: " if entry.get("letter") else "") + _text(entry["text"]))
            self._handles[key] = artist

    def _line(self, ax: Axes, line: Data, zorder: float) -> None:
        points = _points(line["points"])
        width = line["width"] * self._pixel
        look: dict[str, Any] = {"color": line["colour"], "linewidth": width, "zorder": zorder, "linestyle": "-"}
        if line["dots"]:
            look |= {"linestyle": "none", "marker": "o", "markersize": width, "markeredgewidth": 0}
            look["rasterized"] = len(points) > MOST_VECTOR_DOTS
        elif dashes := [float(length) * self._pixel for length in line["dashes"].split()]:
            # Dashes of no length are dots.
            look["dash_capstyle"] = "butt" if dashes[0] else "round"
            unit = width if matplotlib.rcParams["lines.scale_dashes"] else 1
            look["linestyle"] = (0, [max(length, 0.01) / unit for length in dashes])
        if line["branch"]:
            look["gid"] = f"branch-{line['branch']}"
        properties = self._styled(line, Line2D, look, self._style)
        if line["dots"]:
            properties["linestyle"] = "none"
        artist = Line2D(points[:, 0], points[:, 1], **properties)
        self._colours[line["colour"]] = artist.get_color()
        if line["cased"] and "path_effects" not in properties and "alpha" not in properties:
            # On a ground of its own, so that dashed lines that coincide do not add up to a solid one.
            ground = patheffects.Stroke(
                foreground=ax.get_facecolor(),
                linewidth=artist.get_linewidth() + 0.4,
                dashes={"dash_offset": 0, "dash_list": None},
            )
            artist.set_path_effects([ground, patheffects.Normal()])
        if self._own_label is not None and not self._handles:
            artist.set_label(self._own_label)
            self._handles[""] = artist
        ax.add_line(artist)
        if self._entries.get(line["key"], line)["dots"] == line["dots"]:
            self._list(line["key"], artist)

    def _marker(self, ax: Axes, marker: Data) -> None:
        symbol, size = MARKERS[marker["shape"]]
        look = {
            "linestyle": "none",
            "marker": symbol,
            "markersize": size * marker["radius"] * self._pixel,
            "markeredgewidth": 1.2 * self._pixel,
            "color": marker["colour"],
            "markerfacecolor": "auto" if marker["filled"] else "white",
            "zorder": 2.6 if marker["minor"] else 2.7,
        }
        x, y = marker["at"]
        artist = ax.add_line(Line2D([x], [y], **self._styled(marker, Line2D, look)))
        # One on the frame is seen whole.
        artist.set_clip_box(TransformedBbox(Bbox.unit().padded(0.03), ax.transAxes))
        self._list(marker["key"], artist)

    def _area(self, ax: Axes, area: Data) -> None:
        rings = _nested([_points(ring) for ring in area["rings"] if ring])
        if not rings:
            return
        path = Path.make_compound_path(*(Path(np.vstack([ring, ring[:1]]), closed=True) for ring in rings))
        look = {"facecolor": area["colour"], "linewidth": 0.5 * self._pixel, "zorder": 0.6}
        properties = self._styled(area, PathPatch, look)
        if "color" in properties:
            properties["facecolor"] = properties.pop("color")
        # The thin outline closes the seam between neighbours.
        patch = PathPatch(path, **{"edgecolor": properties["facecolor"], **properties})
        self._list(area["key"], ax.add_patch(patch))

    def _raster(self, ax: Axes, panel: Data) -> None:
        raster = panel["raster"]
        cells = np.array(raster["cells"]).reshape(-1, raster["columns"])
        edges = [
            (np.geomspace if panel[axis]["logarithmic"] else np.linspace)(low, high, count + 1)
            for axis, (low, high), count in zip("xy", _points(raster["corners"]).T, cells.shape[::-1], strict=True)
        ]
        colours = [ink["colour"] for ink in raster["inks"]]
        norm = Normalize(-0.5, len(colours) - 0.5)
        ax.pcolormesh(*edges, cells, cmap=ListedColormap(colours), norm=norm, rasterized=True, zorder=0.5)
        for ink in raster["inks"]:
            self._list(ink["key"], Patch(facecolor=ink["colour"], edgecolor="#777", linewidth=0.6))
        if bar := raster.get("bar"):
            levels = ListedColormap([ink["colour"] for ink in raster["inks"] if not ink["key"]])
            scale = ScalarMappable(Normalize(*bar["limits"]), levels)
            ax.figure.colorbar(scale, ax=ax, pad=0.02).set_label(_text(bar["label"]), usetex=False)

    def _arrows(self, ax: Axes, arrows: Data) -> None:
        """Draw those of a field, or the heads along a line, in the colour that the line was given."""
        colour = arrows["colour"] if arrows["shafts"] else self._colours.get(arrows["colour"], arrows["colour"])
        look: Data = {"color": colour, "zorder": 0.95 if arrows["shafts"] else 2}
        shafts, heads = ([_points(line) for line in arrows[key]] for key in ("shafts", "heads"))
        ax.add_collection(LineCollection(shafts, linewidth=arrows["width"] * self._pixel, **look), autolim=False)
        ax.add_collection(PolyCollection(heads, linewidth=0.5 * self._pixel, **look), autolim=False)

    def _label(self, ax: Axes, label: Data) -> None:
        leader = {"arrowstyle": "-", "color": "#555", "linewidth": 0.4, "shrinkA": 0, "shrinkB": 3}
        ax.annotate(
            _text(label["text"]),
            label["at"],
            (label["offset"][0] * self._pixel, label["offset"][1] * self._pixel),
            textcoords="offset points",
            arrowprops=leader if label["leader"] else None,
            ha="center",
            va="center",
            fontsize=LABEL_SIZE * self._pixel,
            fontweight="bold" if label["bold"] else "normal",
            in_layout=False,
        )

    def _bands(self, ax: Axes, bands: list[Data]) -> None:
        """Name stretches of the horizontal axis, in a strip above the panel."""
        scale, (left, right) = ax.xaxis.get_transform(), ax.get_xlim()
        points_per_dot = 72 / ax.figure.dpi
        height = BAND_HEIGHT * self._pixel / (ax.bbox.height * points_per_dot)
        for band in bands:
            low, high = np.clip(band["limits"], left, right)
            if low >= high:
                continue
            look = {"facecolor": band["colour"], "transform": ax.get_xaxis_transform(), "clip_on": False}
            strip = Rectangle((low, 1.005), high - low, height, **self._styled(band, Rectangle, look))
            ax.add_artist(strip)
            self._list(band["key"], strip)
            ends = scale.transform(np.array([left, low, high, right]))
            first, last = (ends[1:3] - ends[0]) / (ends[3] - ends[0])
            size = (LABEL_SIZE - 1) * self._pixel
            room = (last - first) * ax.bbox.width * points_per_dot / size
            for words in (band["name"], band["letter"]):
                if 0.6 * len(words) <= room:
                    place = ((first + last) / 2, 1.005 + height / 2)
                    ax.text(*place, words, transform=ax.transAxes, ha="center", va="center", fontsize=size)
                    break

    def _axes(self, ax: Axes, panel: Data, earlier: Bbox | None) -> None:
        """Set the scales, titles and limits. Those take in what the axes showed before."""
        for k, (name, axis) in enumerate((("x", ax.xaxis), ("y", ax.yaxis))):
            given = panel[name]
            low, high = given["limits"]
            if earlier is not None and not given["chosen"]:
                low, high = min(low, *earlier.get_points()[:, k]), max(high, *earlier.get_points()[:, k])
            if given["logarithmic"]:
                ax.set(**{f"{name}scale": "log"})
            elif given["whole_numbers"]:
                axis.set_major_locator(MaxNLocator(integer=True))
            if axis.get_scale() == "log" and low <= 0:
                low = None
            ax.set(**{f"{name}lim": (low, high)})
            axis.set_label_text(_text(given["label"]), usetex=False)
            if given["zero_line"] and axis.get_scale() != "log":
                (ax.axhline if k else ax.axvline)(0, color="#999", linewidth=0.7 * self._pixel, zorder=0.9)
        if panel["equal_scales"]:
            ax.set_aspect("equal")
        if not panel["framed"]:
            ax.set_axis_off()

    def panel(self, ax: Axes, panel: Data, with_bands: bool) -> None:
        """Draw one panel."""
        earlier = ax.viewLim.frozen() if ax.has_data() else None
        if "raster" in panel:
            self._raster(ax, panel)
        for area in panel["areas"]:
            self._area(ax, area)
        lines = sorted(panel["lines"], key=lambda line: line["layer"])
        for line in lines:
            # Below a line that the caller adds.
            self._line(ax, line, 1.5 + math.atan(line["layer"] / 100) / math.pi)
        for marker in panel["markers"]:
            self._marker(ax, marker)
        self._axes(ax, panel, earlier)
        for arrows in panel["arrows"]:
            self._arrows(ax, arrows)
        for label in panel["labels"]:
            self._label(ax, label)
        for caption in panel["captions"]:
            size = caption["size"] * self._pixel
            ax.annotate(_text(caption["text"]), caption["at"], ha="center", va="center", fontsize=size)
        if with_bands:
            self._bands(ax, panel["bands"])
        if panel["heading"]:
            ax.set_title(_text(panel["heading"]), fontsize=LABEL_SIZE * self._pixel, usetex=False)
        if panel["footnote"]:
            place: Data = {"xy": (0.5, 0), "xycoords": ax.xaxis.label, "xytext": (0, -2), "textcoords": "offset points"}
            ax.annotate(_text(panel["footnote"]), ha="center", va="top", fontsize=LABEL_SIZE * self._pixel, **place)

    def title(self, axes: list[Axes], own_figure: bool) -> None:
        """Put the title over the first panel, or over a figure of our own that has headings."""
        if title := _text(self._scene["title"]):
            first = self._scene["panels"][0]
            if own_figure and (first["heading"] or self._scene["columns"] > 1):
                axes[0].figure.suptitle(title, usetex=False)
            else:
                pad = 6 + (BAND_HEIGHT * self._pixel if first["bands"] else 0)
                axes[0].set_title("\n".join(filter(None, [title, _text(first["heading"])])), pad=pad, usetex=False)

    def legend(self, axes: list[Axes], own_figure: bool) -> None:
        """List what is in view: under a figure of our own, and on the caller's axes with what is there."""
        handles = [self._handles[key] for key in ("", *self._entries) if key in self._handles]
        if not handles:
            return
        look: Data = {"fontsize": LABEL_SIZE * self._pixel, "handlelength": 2.4, "labelspacing": 0.3}
        if own_figure:
            legend = _legend_below(axes[0].figure, handles, look)
        else:
            ours = {handle.get_label() for handle in handles}
            there = {label: handle for handle, label in zip(*axes[0].get_legend_handles_labels(), strict=True)}
            handles = [handle for label, handle in there.items() if label not in ours] + handles
            look["fontsize"] *= 1 if len(handles) <= SHORT_LEGEND else 0.75
            legend = axes[0].legend(handles=handles, **look)
        for sample in legend.get_lines():
            sample.set_markersize(max(sample.get_markersize(), 2))  # A finer dot shows no colour.
        for swatch in legend.get_patches():
            swatch.set(edgecolor="#777", linewidth=0.6)


def _legend_below(figure: Any, handles: list[Artist], look: Data) -> Legend:
    """Make room under the panels for a legend, in the fewest rows that fit."""
    for rows in range(1, len(handles) + 1):
        columns = math.ceil(len(handles) / rows)
        legend: Legend = figure.legend(
            handles=handles, loc="lower center", ncol=columns, frameon=False, columnspacing=1, **look
        )
        box = legend.get_window_extent()
        if box.width <= figure.bbox.width or columns == 1:
            break
        legend.remove()
    share = min(box.y1 / figure.bbox.height, 0.5)
    figure.get_layout_engine().set(rect=(0, share, 1, 1 - share))
    return legend
