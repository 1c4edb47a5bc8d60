"""Python and the command give the same documents and files, for each command, option and form of equation."""

import pickle

import numpy as np
import pandas as pd
import pytest

import taufold as tf

# The model, the command's arguments, and the same in Python.
JOBS = [
    ("harvested", "equilibria --set figure2,tau=0.5", lambda m: m.set("figure2", tau=0.5).equilibria()),
    ("two-delay-subsystem", "roots --right-of -2 --start y=2", lambda m: m.roots(-2, start={"y": 2})),
    ("duffing", "equilibria --hold-time 1", lambda m: m.equilibria(hold_time=1)),
    (
        "two-delay-subsystem",
        "diagram --set b=4 --vary tau2=0:3 --at tau2=1,2.5 --switch-depth 1 --cycle-tolerance 1e-6 --effort 2",
        lambda m: m.set(b=4).diagram(
            {"tau2": (0, 3)}, at={"tau2": [1, 2.5]}, switch_depth=1, cycle_tolerance=1e-6, effort=2
        ),
    ),
    (
        "shared-prey",
        "diagram --vary k1=0.1:200:log --node-focus --watch H --no-cycles",
        lambda m: m.diagram({"k1": (0.1, 200, "log")}, node_focus=True, watch="H", cycles=False),
    ),
    (
        "two-delay-subsystem",
        "diagram --vary tau1=0:2 --vary tau2=0:10",
        lambda m: m.diagram({"tau1": (0, 2), "tau2": (0, 10)}, threads=1),
    ),
    ("logistic-map", "diagram --vary r --attractors 30", lambda m: m.diagram("r", attractors=30)),
    ("duffing", "diagram --vary w=1:2", lambda m: m.diagram({"w": (1, 2)})),
    ("logistic-memory", "diagram --vary tau=1:3.2", lambda m: m.diagram({"tau": (1, 3.2)})),
    ("neutral-logistic", "diagram --vary c=0:1.2 --no-cycles", lambda m: m.diagram({"c": (0, 1.2)}, cycles=False)),
    ("fractional-prey", "diagram --vary tau=0:6", lambda m: m.diagram({"tau": (0, 6)})),
    ("turing", "diagram --vary b=2:3", lambda m: m.diagram({"b": (2, 3)})),
    (
        "lorenz",
        "simulate --time 8 --step 0.1 --tolerance 1e-7 --lyapunov 2 --transient 1 --start x=3",
        lambda m: m.simulate(8, step=0.1, tolerance=1e-7, lyapunov=2, transient=1, start={"x": 3}),
    ),
    ("henon", "simulate --time 50", lambda m: m.simulate(50)),
    ("turing", "simulate --time 1 --step 0.25", lambda m: m.simulate(1, step=0.25)),
    (
        "two-delay-subsystem",
        "sweep --grid tau1=0:2:7 --grid tau2=0.1:10:9:log --rightmost --search-every 2",
        lambda m: m.sweep(
            {"tau1": np.linspace(0, 2, 7), "tau2": np.geomspace(0.1, 10, 9)}, rightmost=True, search_every=2
        ),
    ),
    (
        "logistic-map",
        "sweep --grid r=3:3.5:6 --simulate 200 --transient 150",
        lambda m: m.sweep({"r": np.arange(3, 3.55, 0.1).round(1)}, simulate=200, transient=150),
    ),
    ("two-delay-subsystem", "portrait", lambda m: m.portrait()),
]


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.startswith(".")}


@pytest.mark.parametrize(("name", "arguments", "compute"), JOBS, ids=[f"{job[0]} {job[1].split()[0]}" for job in JOBS])
def test_documents_and_files_are_identical(name, arguments, compute, models, command, tmp_path):
    path = models / f"{name}.ode"
    verb, *options = arguments.split()
    document = command(verb, path, *options, "--json", "--out", tmp_path / "command")
    result = compute(tf.load(path))
    assert result.to_json() == document
    result.save(tmp_path / "python")
    assert files_in(tmp_path / "python") == files_in(tmp_path / "command")
    assert sorted(result.figures) == sorted(file.stem for file in (tmp_path / "command").glob("*.svg"))
    assert result.draw().to_svg() == (tmp_path / "command" / f"{result.figures[0]}.svg").read_text(encoding="utf-8")

    for again in (tf.read(tmp_path / "command"), pickle.loads(pickle.dumps(result))):
        assert type(again) is type(result)
        assert again.to_json() == document
        assert str(again) == str(result)
        assert again.to_pandas().equals(result.to_pandas())
    again.save(tmp_path / "again")
    assert files_in(tmp_path / "again") == files_in(tmp_path / "command")

    tables = {"points.csv": result, "trajectory.csv": result, "grid.csv": result}
    tables |= {f"branch-{branch.id}.csv": branch for branch in getattr(result, "branches", ())}
    for file in tables.keys() & files_in(tmp_path / "command").keys():
        expected = pd.read_csv(tmp_path / "command" / file, float_precision="round_trip").dropna(axis=1, how="all")
        found = tables[file].to_pandas()
        for heading in expected:
            assert found[heading].dropna().tolist() == expected[heading].dropna().tolist(), (file, heading)


def test_a_table_is_swept_as_its_file_is(hutchinson, command, tmp_path):
    frame = pd.DataFrame({"tau": [0.5, 2.0, 1.0], "r": [1, 1, 2]})
    frame.to_csv(tmp_path / "sets.csv", index=False)
    (tmp_path / "h.ode").write_text(hutchinson.source)
    document = command("sweep", tmp_path / "h.ode", "--table", tmp_path / "sets.csv", "--json")
    model = tf.load(tmp_path / "h.ode")
    for table in (frame, frame.to_records(index=False), tmp_path / "sets.csv"):
        assert model.sweep(table).to_json() == document
    sweep = model.sweep(table=frame.to_dict("list"))
    assert sweep.to_json() == document
    assert pickle.loads(pickle.dumps(sweep)).to_json() == document


def test_show(models, command):
    model = tf.load(models / "harvested.ode")
    assert model.to_text() == command("show", models / "harvested.ode")
    assert model._repr_latex_() + "\n" == command("show", models / "harvested.ode", "--latex")


def test_figures_and_the_latex_table(diagram, command, tmp_path):
    diagram.save(tmp_path)
    command(
        *("plot", tmp_path, "--y", "max:x", "--xlim", "1:", "--yscale", "log", "--size", "4x3in", "--title", "Growth"),
        *("--xlabel", "lag tau", "--ylabel", "size", "--labels", "none", "--branches", "cycle", "--no-legend"),
        *("--colours", "cycle=red", "--out", tmp_path / "command.svg"),
    )
    figure = diagram.draw(
        "max:x",
        xlim=(1, None),
        yscale="log",
        figsize=(4, 3),
        title="Growth",
        xlabel="lag tau",
        ylabel="size",
        labels="none",
        branches="cycle",
        legend=False,
        colours={"cycle": "red"},
    )
    figure.save(tmp_path / "python.svg")
    assert (tmp_path / "python.svg").read_bytes() == (tmp_path / "command.svg").read_bytes()
    figure.save(tmp_path / "python.png", dpi=50)
    assert (tmp_path / "python.png").read_bytes().startswith(b"\x89PNG")
    command("plot", tmp_path, "--out", tmp_path / "command.tex")
    figure.save(tmp_path / "python.tex")
    assert diagram.to_latex() == (tmp_path / "command.tex").read_text() == (tmp_path / "python.tex").read_text()


def test_results_of_earlier_versions_open(root):
    paths = sorted((root / "tests" / "output" / "saved").glob("*/*.json"))
    assert paths
    for path in paths:
        result = tf.read(path)
        assert len(result.to_pandas()) > 0 or result.branches
        assert "<svg" in result._repr_html_()
