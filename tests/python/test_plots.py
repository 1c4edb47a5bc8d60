import math
import re

import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.collections import QuadMesh
from matplotlib.colors import to_hex

import taufold as tf


def line_called(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line


def colour_at(ax, x, y):
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())
    column, row = ax.transData.transform((x, y))
    return to_hex(image[len(image) - 1 - int(row), int(column)] / 255)


def test_a_diagram_goes_on_the_callers_axes(diagram):
    figure, (left, right) = plt.subplots(1, 2)
    assert diagram.plot("x", ax=right) is right
    assert plt.get_fignums() == [figure.number]
    assert figure.axes == [left, right]
    assert not left.has_data()
    stable = line_called(right, "stable equilibrium")
    assert stable.get_xdata()[[0, -1]] == pytest.approx([0, math.pi / 2])
    assert stable.get_ydata() == pytest.approx(1)
    assert stable.get_linestyle() == "-" != line_called(right, "unstable equilibrium").get_linestyle()
    assert line_called(right, "H: Hopf, supercritical").get_xydata()[0] == pytest.approx([math.pi / 2, 1])
    assert "τ" in right.get_xlabel()
    assert any(text.get_text().startswith("H") for text in right.texts)


def test_the_caller_overrides_styles(diagram):
    styles = {"unstable": {"c": "red", "ls": ":"}, "hopf": {"marker": "s"}}
    ax = diagram.plot("x", color="green", lw=3, styles=styles, xlim=(1, 2), legend=False, title="Growth")
    assert [line_called(ax, "stable cycle").get_color(), line_called(ax, "stable cycle").get_linewidth()] == [
        "green",
        3,
    ]
    unstable = line_called(ax, "unstable equilibrium")
    assert (unstable.get_color(), unstable.get_linestyle()) == ("red", ":")
    assert line_called(ax, "H: Hopf, supercritical").get_marker() == "s"
    assert (ax.get_xlim(), ax.get_title(), ax.figure.legends) == ((1, 2), "Growth", [])
    assert to_hex(line_called(diagram.plot(colours={"cycle": "#123456"}), "stable cycle").get_color()) == "#123456"
    with pytest.raises(tf.InputError, match="did you mean 'hopf'"):
        diagram.plot(styles={"hopff": {}})
    with pytest.raises(tf.InputError, match="did you mean 'xlim'"):
        diagram.plot(xlims=(0, 1))


def test_plots_are_laid_over_each_other(hutchinson):
    _, ax = plt.subplots()
    ax.plot([-5, 0], [0, 0], label="data")
    runs = [hutchinson.set(tau=tau).simulate(10 * tau) for tau in (2, 1)]
    for run in runs:
        run.plot(ax=ax, label=f"lag {run.parameters['tau']:g}")
    assert ax.get_xlim()[0] <= -5
    assert ax.get_xlim()[1] >= 20
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["data", "lag 2", "lag 1"]
    assert np.isin(runs[0]["x"], line_called(ax, "lag 2").get_ydata()).all()
    assert len(tf.draw(runs).plot().lines) == 2


def test_panels(models):
    model = tf.load(models / "two-delay-subsystem.ode")
    diagram, run = model.diagram({"tau2": (0, 2)}), model.simulate(10)
    _, axes = plt.subplots(2, 3)
    assert diagram.plot(["x", "y"], ax=axes[:, 0]) == list(axes[:, 0])
    assert diagram.plot(ax=axes[0, 1], ylabel="size") is axes[0, 1]
    assert len(run.plot(ax=axes[1, 1]).lines) == 2
    spectra = model.roots().plot(ax=axes[0, 2])
    assert (len(spectra), spectra[0]) == (3, axes[0, 2])
    with pytest.raises(tf.InputError, match="6 axes"):
        diagram.plot("x", ax=axes)


def test_regions_and_maps_lie_where_they_belong(hutchinson):
    plane = hutchinson.diagram({"tau": (0.5, 3), "r": (0.5, 2)})
    sweep = hutchinson.sweep({"tau": np.geomspace(0.5, 3, 20), "r": np.linspace(0.5, 2, 30)})
    uneven = hutchinson.sweep({"tau": [2.8, 0.6, 1.1, 2.2], "r": [0.55, 0.7, 1.9]})
    for result in (plane, sweep, uneven):
        ax = result.plot()
        stable, unstable = colour_at(ax, 0.6, 1.9), colour_at(ax, 2.8, 0.7)
        assert (colour_at(ax, 2.2, 0.55), colour_at(ax, 1.1, 1.9)) == (stable, unstable)
        legend = ax.figure.legends[0]
        swatches = zip(legend.get_texts(), legend.get_patches(), strict=False)
        meanings = {to_hex(patch.get_facecolor()): text.get_text() for text, patch in swatches}
        assert re.match(r"\w: (stable|\d equilibria, (1|one) stable)", meanings[stable])
        assert re.search("no(ne)? stable", meanings[unstable])


@pytest.mark.parametrize(
    ("name", "compute"),
    [
        ("shared-prey", lambda m: m.diagram({"k1": (0.1, 200, "log")}, at={"k1": 5})),
        ("shared-prey", lambda m: m.diagram({"d1": (0.01, 3), "d2": (0.01, 3)}, node_focus=True)),
        ("logistic-map", lambda m: m.diagram("r", attractors=40)),
        ("turing", lambda m: m.simulate(1)),
        ("turing", lambda m: m.roots()),
        ("two-delay", lambda m: m.simulate(20)),
        ("two-delay", lambda m: m.sweep({"tau2": np.linspace(0, 2, 5)}, simulate=10)),
        ("two-delay", lambda m: m.sweep({"tau1": [0, 1, 2], "tau2": [0, 1, 2]}, rightmost=True)),
        ("two-delay-subsystem", lambda m: m.set(tau2=0).portrait()),
        ("lorenz", lambda m: m.portrait()),
    ],
)
def test_every_figure_has_the_colours_of_the_commands(models, name, compute):
    result = compute(tf.load(models / f"{name}.ode"))
    for figure_name in result.figures:
        figure = result.draw(figure=figure_name)
        axes = np.ravel(figure.plot())
        axes[0].figure.canvas.draw()
        drawn = {"#000000", "#ffffff", "#777777", "#555555"}  # Those of frames and leaders.
        for ax in axes:
            drawn |= {to_hex(line.get_color()) for line in ax.lines}
            drawn |= {to_hex(patch.get_facecolor()) for patch in ax.patches}
            for many in ax.collections:
                drawn |= set(map(to_hex, many.cmap.colors if isinstance(many, QuadMesh) else many.get_edgecolor()))
        assert {to_hex(colour) for colour in re.findall(r'"(#[0-9a-f]{3,6})"', figure.to_svg())} <= drawn, figure_name
        plt.close("all")
