import gc
import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import taufold as tf


def test_points(diagram):
    (hopf,) = diagram.points.of("hopf")
    assert hopf["tau"] == pytest.approx(math.pi / 2, abs=1e-9)
    assert (hopf["x"], hopf.omega) == pytest.approx((1, 1))
    # Wright's equation has Re c1 = -(3 pi - 2)/(10 (1 + pi^2/4)).
    assert hopf.l1 == pytest.approx(-(3 * math.pi - 2) / (10 + 2.5 * math.pi**2), rel=1e-6)
    assert hopf.mu2 == hopf["mu2"] == hopf.coefficients["mu2"]
    assert (hopf.criticality, hopf.threshold, hopf.period) == ("supercritical", True, None)
    assert diagram.points.labelled("H1") is hopf
    assert diagram.points.of("hopf")["tau"].tolist() == [hopf["tau"]]
    assert diagram.points.to_pandas().set_index("label").loc["H1", "omega"] == hopf.omega
    assert pickle.loads(pickle.dumps(hopf)).omega == hopf.omega
    assert "H1" in repr(hopf)
    with pytest.raises(KeyError, match="did you mean 'tau'"):
        hopf["tua"]
    with pytest.raises(tf.InputError, match="did you mean 'hopf'"):
        diagram.points.of("Hopf")


def test_a_cycle_agrees_with_a_simulation(diagram, hutchinson):
    (cycle,) = (point for point in diagram.points.of("mark") if point.period)
    run = hutchinson.set(tau=1.8).simulate(400, step=0.005)
    assert run["x"][run.t > 350].max() == pytest.approx(cycle.max["x"], rel=1e-5)
    assert cycle.profile.t[-1] - cycle.profile.t[0] == pytest.approx(cycle.period)
    assert abs(cycle.multipliers[0]) == pytest.approx(1, abs=1e-5)


def test_branches_are_columns(diagram):
    (cycles,) = diagram.branches.of("cycle")
    for column in (cycles["tau"], cycles.max["x"], cycles["max_x"], cycles.period, cycles.stable):
        assert isinstance(column, np.ndarray)
        assert column.shape == (len(cycles),)
        assert not column.flags.writeable
    assert cycles.stable.dtype == bool
    assert cycles.stable.all()
    assert cycles.period[0] == pytest.approx(2 * math.pi)
    assert cycles.solutions[-1].period == cycles.period[-1]
    assert np.isnan(diagram.branches[0].period).all()
    assert len(diagram.branches.to_pandas()) == len(diagram.branches)
    assert set(diagram.attractors["kind"]) == {"equilibrium", "cycle"}


def test_stretches_meet_at_the_bifurcations(diagram):
    stable, unstable = diagram.branches[diagram.points.of("hopf")[0].branch - 1].stretches()
    assert (stable.stability, unstable.stability) == ("stable", "unstable")
    assert [*stable["tau"][[0, -1]], *unstable["tau"][[0, -1]]] == pytest.approx([0, math.pi / 2, math.pi / 2, 2])

    (branch,) = tf.Model("par p=0\nx' = p + 3*x - x^3").diagram({"p": (-3, 3)}).branches
    assert [part.stability for part in branch.stretches()] == ["stable", "unstable", "stable"]
    assert sorted(branch.stretches()[1]["x"][[0, -1]]) == pytest.approx([-1, 1])

    (branch,) = tf.Model("par c=0\nx' = -x - c*x'(t-1)").diagram({"c": (0, 2)}).branches
    assert [(part.stability, part["c"][-1]) for part in branch.stretches()] == [
        ("stable", pytest.approx(1)),
        ("unstable", 2),
    ]


def test_a_plane(hutchinson):
    plane = hutchinson.diagram({"tau": (0.5, 3), "r": (0.5, 1)})
    (curve,) = plane.branches.of("hopf")
    assert curve["r"] * curve["tau"] == pytest.approx(math.pi / 2)
    assert len(plane.regions) == 2
    for region in plane.regions:
        assert any(solution.stable for solution in region.equilibria) == (
            math.prod(region.sample.values()) < math.pi / 2
        )
        assert region.boundary["tau"][0] == region.boundary["tau"][-1]
    assert plane.regions.to_pandas()["label"].tolist() == [region.label for region in plane.regions]


def test_roots():
    (point,) = tf.Model("par tau=1\ncharacteristic(s) = s + exp(-tau*s)").roots(-3)
    assert len(point.roots) == 6  # The branches of Lambert's W(-1) right of -3.
    assert point.roots + np.exp(-point.roots) == pytest.approx(0, abs=1e-8)


def test_a_model_may_use_our_names():
    (point,) = tf.Model("kind' = 2 - kind\nunstable' = 3 - unstable").equilibria()
    assert (point["kind"], point.kind, point["unstable"], point.unstable) == (2, "equilibrium", 3, 0)


def test_a_simulation_is_shared_and_not_copied():
    run = tf.Model("x' = -x\ninit x=1\naux twice = 2*x").simulate(2, lyapunov=1)
    t, x = run.t, run["x"]
    assert run.to_pandas().columns.tolist() == ["t", "x", "twice"]
    assert run.lyapunov == pytest.approx([-1], abs=1e-3)
    assert not x.flags.owndata
    with pytest.raises(ValueError, match="WRITEABLE"):
        x.setflags(write=True)
    del run
    gc.collect()
    assert x == pytest.approx(np.exp(-t), abs=1e-7)


def test_a_field():
    field = tf.Model("space 0 < z < pi\nu' = laplacian(u)\nu(0) = cos(z)").simulate(1).field
    assert field["u"] == pytest.approx(np.outer(np.exp(-field.t), np.cos(field["z"])), abs=1e-3)


def test_a_portrait():
    model = tf.Model("x' = x - y - x*(x^2 + y^2)\ny' = x + y - y*(x^2 + y^2)")
    portrait = model.portrait("x", "y", window={"x": (-2, 2), "y": (-2, 2)}, orbits=[{"x": 0.1, "y": 0}])
    (cycle,) = portrait.curves.of("cycle")
    assert np.hypot(cycle["x"], cycle["y"]) == pytest.approx(1, abs=1e-4)
    assert portrait.axes == {"x": (-2, 2), "y": (-2, 2)}
    assert [curve["x"][0] for curve in portrait.curves.of("transient")] == pytest.approx([0.1])
    assert portrait.types == {1: "unstable-focus"}
    (x, y), rate = portrait.arrows["position"].values(), portrait.arrows["rate"]["x"]
    assert rate == pytest.approx(x - y - x * (x**2 + y**2))
    assert list(portrait.basins) == [cycle.attractor]


@pytest.mark.parametrize("taus", [np.linspace(0, 3, 7), [2.0, 0.3, 1.5, 1.6], range(3), [1], np.linspace(3, 0, 4), 2])
@pytest.mark.parametrize("rates", [np.geomspace(0.5, 2, 3), (1, 0.7, 4)])
def test_a_sweep_takes_any_arrays(hutchinson, taus, rates):
    sweep = hutchinson.sweep({"tau": taus, "r": rates}, rightmost=True)
    rows = sweep.to_pandas().query("x > 0.5")
    assert rows[["tau", "r"]].to_numpy() == pytest.approx(np.array([(a, b) for a in np.ravel(taus) for b in rates]))
    assert rows["stable"].tolist() == (rows["r"] * rows["tau"] < math.pi / 2).tolist()
    assert np.array_equal(sweep.rightmost.real < 0, sweep.stable)
    assert set(sweep.status) == {"ok"}


def test_a_sweep_takes_a_data_frame(hutchinson):
    sweep = hutchinson.sweep(pd.DataFrame({"site": ["a", "b"], "tau": [1, 1.8]}), simulate=300, start={"x": 0.9})
    assert sweep.shape == (2,)
    assert (sweep.max["x"] - sweep.min["x"] > 0.1).tolist() == [False, True]
    assert "'site'" in sweep.notes[0]
    with pytest.raises(tf.InputError, match="`rightmost`"):
        _ = sweep.rightmost


def test_a_thinned_sweep_is_read(hutchinson, tmp_path):
    sweep = hutchinson.sweep({"tau": [0, 1, 2], "r": [1, 2]})
    document = sweep.to_dict()
    del document["shape"], document["grid"]["cell"], document["grid"]["status"]
    (tmp_path / "thin.json").write_text(json.dumps(document))
    assert tf.read(tmp_path / "thin.json").to_json() == sweep.to_json()


def test_an_incomplete_result_warns_its_caller(tmp_path):
    with pytest.warns(tf.IncompleteWarning) as caught:
        run = tf.Model("x' = x^2\ninit x=1").simulate(2)
    assert caught[0].filename == __file__
    assert str(caught[0].message) == "\n".join(run.warnings)
    assert not run.complete
    assert "warning: " in run._repr_html_()
    run.save(tmp_path)
    with pytest.warns(tf.IncompleteWarning):
        tf.read(tmp_path)


def test_saving_keeps_other_files(diagram, hutchinson, tmp_path):
    hutchinson.sweep({"tau": [1, 2]}, out=tmp_path)
    with pytest.raises(tf.InputError, match="`overwrite`"):
        diagram.save(tmp_path)
    diagram.save(tmp_path, overwrite=True)
    assert isinstance(tf.read(tmp_path), tf.Diagram)


def test_a_notebook_shows_the_figure_and_the_table(diagram):
    page = diagram._repr_html_()
    assert diagram.draw().to_svg() in page
    assert "1.570796" in page.partition("</svg>\n<pre")[2]
    assert "<td>hopf</td>" in diagram.points._repr_html_()
    assert "<script>" not in tf.Model("x' = -x", name="<script>").equilibria()._repr_html_()
