import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

import taufold as tf

matplotlib.use("Agg")

ROOT = Path(__file__).resolve().parents[2]
HUTCHINSON = "par r=1, tau=1\nx' = r*x*(1 - x(t-tau))\ndomain x >= 0\ninit x=0.5"


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def models():
    return ROOT / "data" / "models"


@pytest.fixture(scope="session")
def hutchinson():
    """Its equilibrium 1 has a Hopf point at r tau = pi/2, with omega = r."""
    return tf.Model(HUTCHINSON)


@pytest.fixture(scope="session")
def diagram(hutchinson):
    return hutchinson.diagram({"tau": (0, 2)}, at={"tau": [1.8]})


@pytest.fixture(scope="session")
def command():
    """Runs the command, and returns what it prints."""

    def run(*words):
        done = subprocess.run([os.environ["TAUFOLD_COMMAND"], *map(str, words)], capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def script(tmp_path):
    """Runs Python in a process of its own, with `tf` and the Hutchinson `model`, and returns the process."""

    def run(text, start=""):
        path = tmp_path / "script.py"
        path.write_text(f"{start}import taufold as tf\nmodel = tf.Model({HUTCHINSON!r})\n{text}", encoding="utf-8")
        done = subprocess.run(
            [sys.executable, "-B", path], capture_output=True, encoding="utf-8", timeout=300, cwd=tmp_path
        )
        assert done.returncode == 0, done.stderr
        return done

    return run


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
