import math
import pickle

import numpy as np
import pytest
import sympy

import taufold as tf

t, s, r, tau = sympy.symbols("t s r tau")
x, y = sympy.symbols("x y", cls=sympy.Function)


def first(model, kind, name, high):
    return model.diagram({name: (0.1, high)}, cycles=False).points.of(kind)[0][name]


def test_text_latex_and_files(tmp_path):
    latex = r"\dot{x} = r x \left(1 - x(t-\tau)\right)"
    (tmp_path / "h.ode").write_text("par r=2, tau=1\nx' = r*x*(1 - x(t-tau))", encoding="utf-16")
    for model in (
        tf.load(tmp_path / "h.ode"),
        tf.Model(f"par r=2, tau=1\n$${latex}$$"),
        tf.Model.from_latex(latex, {"r": 2, "tau": 1}),
    ):
        assert model.states == ("x",)
        assert first(model, "hopf", "tau", 1) == pytest.approx(math.pi / 4, abs=1e-9)


def test_set_gives_a_new_model_and_goes_from_left_to_right():
    model = tf.Model("par a=1, lambda=2\nx' = a - lambda*x\nset fast {a=5, x=3}")
    assert model.sets == ("fast",)
    assert model.set(a=3).set("fast").parameters == {"a": 5, "lambda": 2}
    changed = model.set("fast", {"lambda": 4}, A=np.float32(3))
    assert model.parameters == {"a": 1, "lambda": 2}
    assert "a=3, lambda=4" in repr(changed)
    assert r"\lambda = 4" in changed._repr_latex_()
    for same in (changed, pickle.loads(pickle.dumps(changed))):
        assert same.equilibria()[0]["x"] == pytest.approx(3 / 4)
        assert same.simulate(1)["x"][0] == 3


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"tua": 1}, "did you mean 'tau'"),
        ({"x": 1}, "is a state"),
        ({"tau": math.nan}, "finite"),
        ({"tau": "1"}, "real number"),
    ],
)
def test_set_refuses_at_once(hutchinson, values, message):
    with pytest.raises(tf.InputError, match=message):
        hutchinson.set(**values)


def test_a_mistake_has_its_place():
    with pytest.raises(ValueError, match=r"prey:2:6: error: 'a' is a parameter") as caught:
        tf.Model("par a=1\nx' = a(1-x)", name="prey")
    assert type(caught.value) is tf.InputError
    with pytest.raises(tf.InputError, match=r"taufold\.load\('prey\.ode'\)"):
        tf.Model("prey.ode")


@pytest.mark.parametrize("make", [tf.Model, tf.Model.from_sympy, lambda f: tf.Model.from_sympy({x(t): f})])
def test_a_python_function_is_told_why_not(make):
    with pytest.raises(tf.InputError, match=r"Python function.*exact derivatives.*from_sympy"):
        make(lambda t, x: -x)


def test_sympy_delays():
    rate = r * x(t) * (1 - x(t - tau))
    for equations in ({x(t): rate}, {x: rate}, {x(t).diff(t): rate}, [sympy.Eq(x(t).diff(t), rate)]):
        model = tf.Model.from_sympy(
            equations, {r: 1, "tau": 1}, init={x(t): 0.5}, domain=[x(t) >= 0], aux={"twice": 2 * x(t)}
        )
        assert first(model, "hopf", "tau", 2) == pytest.approx(math.pi / 2, abs=1e-9)
        assert model.simulate(1)["twice"][0] == 1
    lag = sympy.Symbol(r"\tau_{1}")
    model = tf.Model.from_sympy({x(s): -x(s - 2 * lag - sympy.Rational(1, 2))}, {lag: 0.1})
    assert first(model, "hopf", "tau_1", 1) == pytest.approx((math.pi / 2 - 0.5) / 2, abs=1e-9)


def test_sympy_in_other_forms():
    iterated = tf.Model.from_sympy([sympy.Eq(x(s + 1), r * x(s) * (1 - x(s - 1)))], {r: 1.5})
    assert first(iterated, "torus", "r", 2.1) == pytest.approx(2, abs=1e-9)
    for memory in (sympy.Integral(x(t - s), (s, 0, 1)), sympy.Integral(x(s), (s, t - 1, t))):
        distributed = tf.Model.from_sympy({x(t): r * x(t) * (1 - memory)}, {r: 1})
        assert first(distributed, "hopf", "r", 6) == pytest.approx(math.pi**2 / 2, abs=1e-8)
    neutral = tf.Model.from_sympy({x(t): x(t) * (1 - x(t - tau) - x(t - tau).diff(t) / 2)}, {tau: 1})
    assert first(neutral, "hopf", "tau", 2) == pytest.approx(math.pi / math.sqrt(3), abs=1e-9)
    fractional = tf.Model.from_sympy({"D^0.8 x": -x(t - tau)}, {tau: 1})
    assert first(fractional, "hopf", "tau", 2) == pytest.approx(0.6 * math.pi, abs=1e-9)
    second_order = tf.Model.from_sympy(sympy.Eq(x(t).diff(t, 2) + 4 * x(t), 0), init={x: 1})
    assert second_order.simulate(1)["x"][-1] == pytest.approx(math.cos(2), abs=1e-7)
    diffusing = tf.Model.from_sympy(
        {x(t): sympy.Function("laplacian")(x(t)) + r * x(t) - x(t) ** 3}, {r: 0.5}, lines="space 0 < z < pi"
    )
    assert first(diffusing, "turing", "r", 2) == pytest.approx(1, abs=1e-9)


def test_sympy_formulas_keep_their_values():
    u, e, big = sympy.symbols("u e E")
    formulas = [
        -(u**2) + u ** (u**e) - (u**e) ** u + 2 ** (-u),
        sympy.Rational(2, 3) / u / (1 + u) - 1 / sympy.sqrt(u) + u ** sympy.Rational(-3, 2),
        sympy.E * e + sympy.exp(-big * u) + sympy.pi + sympy.EulerGamma + 0.1234567890123456 * u,
        sympy.Piecewise((1, (u > 1) & (u < 3)), (2, (2 * u <= e + 1) | (u > 9)), (3, True)) * u,
        sympy.Max(u, e, big) - sympy.Min(u, e) ** 2 + sympy.Abs(u - 5) + sympy.Heaviside(u - 1),
        sympy.log(u, 3) + sympy.atan2(u, e) + sympy.besselj(1, u) + sympy.Mod(u, 0.3) + sympy.loggamma(u),
    ]
    values = {e: 1.5, big: 0.25}
    model = tf.Model.from_sympy({u: -u}, values, init={u: 0.7}, aux={f"f{k}": f for k, f in enumerate(formulas)})
    run = model.simulate(0.1)
    for k, formula in enumerate(formulas):
        assert run[f"f{k}"][0] == pytest.approx(float(formula.subs({**values, u: 0.7})), rel=1e-14)


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ({x(t): sympy.Symbol("R") * x(t)}, "'R' has no value"),
        ({x(t): sympy.I * x(t)}, "not a real number"),
        ({x(t): 1, y(s): 1}, "one time"),
        ({x(t): sympy.zeta(x(t))}, "zeta"),
        ([x(t) + 1], "sympy.Eq"),
        ({x(t): sympy.Symbol("a+b")}, "no name"),
    ],
)
def test_sympy_mistakes(equations, message):
    with pytest.raises(tf.InputError, match=message):
        tf.Model.from_sympy(equations, {r: 1})
