"""Whatever Python does, the interpreter lives on. What could end it runs in a process of its own."""

import copy
import doctest
import inspect
import math
import os
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import taufold as tf

# Each would take hours.
ENDLESS = """
import numpy as np
chaos = tf.Model("par tau=17, b=0.2\\nx' = b*x(t-tau)/(1 + x(t-tau)^10) - 0.1*x\\ninit x=0.5")
endless = [
    lambda **more: chaos.simulate(1e10, step=1e6, **more),
    lambda **more: chaos.diagram({"tau": (15, 60)}, attractors=100_000, effort=1000, **more),
    lambda **more: chaos.sweep({"tau": np.linspace(1, 30, 30_000), "b": np.linspace(0.1, 1, 30_000)}, **more),
]
"""


def test_only_numpy_is_needed(script):
    script(
        """
d = model.diagram({"tau": (0, 2)})
assert "<svg" in d._repr_html_() and "hopf" in repr(d.points) and d.branches[0].stretches()
for use, package in ((d.to_pandas, "pandas"), (d.plot, "matplotlib"), (lambda: tf.Model.from_sympy({}), "sympy")):
    try:
        use()
        sys.exit("no error")
    except ImportError as error:
        assert package in str(error)
""",
        start="import sys\nsys.modules.update(pandas=None, matplotlib=None, sympy=None, typing_extensions=None)\n",
    )


def test_other_threads_run_meanwhile(script):
    # The main thread can open the pipe for writing only while the library waits to read it.
    script("""
import os
from concurrent.futures import ThreadPoolExecutor
os.mkfifo("pipe")
with ThreadPoolExecutor() as pool:
    loading = pool.submit(tf.load, "pipe")
    with open("pipe", "w") as pipe:
        pipe.write("y' = -y")
    assert loading.result().states == ("y",)
""")


def test_ctrl_c_interrupts_everything(script):
    done = script(
        ENDLESS
        + """
import os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
os.mkfifo("pipe")
for work in [*endless, lambda: tf.load("pipe")]:
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        work()
    except KeyboardInterrupt as error:
        print("interrupted")
        assert not hasattr(error, "partial") or not error.partial.complete
print(len(model.equilibria()))
"""
    )
    assert done.stdout.split() == ["interrupted"] * 4 + ["2"]


def test_an_interrupted_sweep_is_taken_up(hutchinson, tmp_path, monkeypatch):
    monkeypatch.setattr("taufold._jobs.POLLING_INTERVAL", 0.001)
    monkeypatch.setattr("taufold._jobs.TIME_TO_STOP", 100)

    def interrupt(task, fraction):
        if fraction:
            raise KeyboardInterrupt

    grid = {"tau": np.linspace(0, 3, 200)}
    with pytest.raises(KeyboardInterrupt) as caught:
        hutchinson.sweep(grid, simulate=300, progress=interrupt)
    partial = caught.value.partial
    assert copy.copy(partial)["tau"].tolist() == partial["tau"].tolist()
    with pytest.raises(KeyboardInterrupt) as caught:
        hutchinson.sweep(grid, simulate=300, out=tmp_path, progress=interrupt)
    whole = hutchinson.sweep(grid, simulate=300, out=tmp_path)
    assert tf.read(tmp_path).to_json() == whole.to_json()
    assert np.array_equal(whole["max_x"][: len(partial)], partial["max_x"])


def test_progress_is_told_on_the_calling_thread(hutchinson):
    told = []
    hutchinson.sweep({"tau": range(5)}, progress=lambda task, fraction: told.append((threading.get_ident(), task)))
    assert {thread for thread, _ in told} == {threading.get_ident()}
    with pytest.raises(ZeroDivisionError):
        hutchinson.diagram({"tau": (0, 2)}, progress=lambda task, fraction: 1 / 0)


def test_long_work_shows_progress_on_a_terminal_and_in_a_notebook(script):
    done = script(
        ENDLESS
        + """
import io, sys, types

class Terminal(io.StringIO):
    def isatty(self):
        return True

    def write(self, text):
        if " s " in text:
            print(text.strip())
            raise EOFError

def display(data, **options):
    Terminal().write(data["text/plain"])

def run():
    try:
        endless[0]()
    except EOFError:
        pass

sys.stderr = Terminal()
run()
sys.stderr = sys.__stderr__
sys.modules["IPython"] = types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=1))
sys.modules["IPython.display"] = types.SimpleNamespace(display=display)
run()
"""
    )
    assert len(re.findall(r"\d+ s ", done.stdout)) == 2


def test_many_threads(hutchinson, diagram):
    def work(k):
        shared = diagram.points.to_pandas()["tau"].tolist(), diagram.draw().to_svg()
        return (
            shared,
            hutchinson.set(r=1 + k % 2).diagram({"tau": (0, 1)}).to_json(),
            len(hutchinson.sweep({"r": [1, 2]})),
        )

    with ThreadPoolExecutor(32) as pool:
        assert list(pool.map(work, range(64))) == [work(0), work(1)] * 32


def test_a_fork_after_and_during_threaded_work(script):
    script(
        ENDLESS
        + """
import multiprocessing, threading
grid = {"tau": np.linspace(0, 3, 300)}
sweep = model.sweep(grid)
threading.Thread(target=endless[1], daemon=True).start()

def work(_):
    return model.sweep(grid), sweep.to_json(), model.diagram({"tau": (0, 2)})

with multiprocessing.get_context("fork").Pool(2) as pool:
    for own, inherited, diagram in pool.map(work, range(4)):
        assert own.to_json() == inherited == sweep.to_json()
        assert len(diagram.points.of("hopf")) == 1
"""
    )


def test_the_interpreter_ends_while_daemons_compute(script):
    done = script(
        ENDLESS
        + """
import threading, time

def repeat():
    while True:
        model.equilibria()

for work in [*endless, repeat, repeat]:
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.3)
"""
    )
    assert not done.stderr


def test_deep_nesting_in_a_small_stack(script):
    done = script("""
import threading

def work():
    for depth in (190, 100_000):
        try:
            deep = tf.Model("x' = -" + "sin(" * depth + "x" + ")" * depth + "\\ninit x=1")
            print(deep.simulate(0.1).complete, "sin" in deep.to_latex())
        except tf.InputError:
            print("refused")
    open("deep.json", "w").write("[" * 1_000_000 + "]" * 1_000_000)
    try:
        tf.read("deep.json")
    except tf.InputError:
        print("refused")

threading.stack_size(1 << 17)
thread = threading.Thread(target=work)
thread.start()
thread.join()
""")
    assert done.stdout.split() == ["True", "True", "refused", "refused"]


def test_many_sweeps_hold_no_files(hutchinson):
    before = len(os.listdir("/dev/fd"))
    sweeps = [hutchinson.sweep({"tau": [0, k]}) for k in range(1, 20)]
    assert len(os.listdir("/dev/fd")) <= before
    assert sweeps[-1]["tau"][-1] == 19


NO_VALUE = [math.nan, -math.inf, 10**400, 1j, "?", "\ud800", b"\0", object(), np.full((2, 2), np.nan), [[], [None]]]
NO_VALUE += [{"tau": item} for item in (math.nan, "1", [[1, 2], [3]], (0, math.inf), 1j, np.ones((2, 2)))]
NO_VALUE += [{"unknown": 1}, {1: 2}]


def test_bad_arguments_raise_input_errors(hutchinson, diagram, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    calls = {
        hutchinson.equilibria: {},
        hutchinson.roots: {},
        hutchinson.diagram: {"vary": {"tau": (0, 1)}},
        hutchinson.simulate: {},
        hutchinson.sweep: {"grid": {"tau": [0, 1]}},
        hutchinson.portrait: {},
        diagram.save: {"folder": "saved"},
        tf.Model: {"text": "x' = -x"},
        tf.load: {},
        tf.read: {},
    }
    for call, good in calls.items():
        for name in inspect.signature(call).parameters:
            for value in NO_VALUE:
                if (name, type(value)) in {("name", str), ("folder", str), ("out", str)} and value == "?":
                    continue
                with pytest.raises(tf.InputError):
                    call(**{**good, name: value})
    for name in ("y", *tf._figures.FigureOptions.__annotations__):
        for value in NO_VALUE:
            if name not in ("title", "xlabel", "ylabel") or not (isinstance(value, str) and value == "?"):
                with pytest.raises(tf.InputError):
                    diagram.draw(**{name: value}).to_svg()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.sweep({"tau": []}), "empty"),
        (lambda m: m.sweep({}), "no parameter"),
        (lambda m: m.sweep({"tau": [0, math.nan]}), "nan at index 1"),
        (lambda m: m.sweep({"tau": np.ma.masked_equal([0, 1], 1)}), "masked"),
        (lambda m: m.sweep(table={"tau": [0, 1], "r": [1]}), "differ in length"),
        (lambda m: m.sweep({"tau": range(10**5), "r": range(10**5)}), "limit"),
        (lambda m: m.sweep({"tau": np.arange(10**5) ** 2, "r": range(10**5)}), "too many"),
        (lambda m: m.sweep({"tau": range(10**15)}), "limit"),
        (lambda m: m.sweep({"tau": [0, 1]}, simulate=-1), "simulat"),
        (lambda m: m.diagram({}), "one parameter or for two"),
        (lambda m: m.diagram("tau"), "give 'tau' a range"),
        (lambda m: m.diagram({"tau": (1, 0)}), "reversed"),
        (lambda m: m.diagram({"tau": (0, 1)}, attractors=10**9), "`attractors`"),
        (lambda m: m.simulate(1e12, step=1e-12), "rows"),
        (lambda m: m.simulate(step=0), "step"),
        (lambda m: m.simulate(tolerance=-1), "tolerance"),
        (lambda m: m.simulate(lyapunov=2**31 - 1), "lyapunov"),
        (lambda m: m.equilibria(threads=-1), "negative"),
    ],
)
def test_errors_name_the_cause(hutchinson, call, message):
    with pytest.raises(tf.InputError, match=message):
        call(hutchinson)


def test_all_that_is_public_has_a_docstring():
    for name in set(tf.__all__) - {"__version__"}:
        thing = getattr(tf, name)
        assert thing.__doc__, name
        for key, member in vars(thing).items():
            assert key.startswith("_") or member.__doc__, (name, key)
    assert os.path.exists(os.path.join(tf.__path__[0], "py.typed"))


def test_the_examples_run(root, models, tmp_path, monkeypatch):
    for module in (tf, tf._model):
        outcome = doctest.testmod(module)
        assert outcome.attempted > outcome.failed == 0
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").symlink_to(root / "data")
    for page in ("README.md", "docs/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text(encoding="utf-8"), re.DOTALL)
        assert blocks
        exec("\n".join(blocks), {})
