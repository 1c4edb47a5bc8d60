r"""Bifurcation diagrams of ordinary and delay differential equations, and of maps.

>>> import taufold as tf
>>> model = tf.Model("par tau=1\nx' = x*(1 - x(t-tau))\ndomain x >= 0")
>>> diagram = model.diagram({"tau": (0, 2)})
>>> round(diagram.points.of("hopf")[0]["tau"], 6)
1.570796
"""

from ._core import __version__
from ._errors import IncompleteWarning, InputError
from ._figures import Figure
from ._items import Items
from ._model import Model, load
from ._records import (
    Attractor,
    Branch,
    Dispersion,
    Field,
    Point,
    PortraitCurve,
    Region,
    Solution,
    Stretch,
    Trajectory,
)
from ._results import Diagram, Equilibria, Portrait, Result, Simulation, Sweep, draw, read

__all__ = [
    "Attractor",
    "Branch",
    "Diagram",
    "Dispersion",
    "Equilibria",
    "Field",
    "Figure",
    "IncompleteWarning",
    "InputError",
    "Items",
    "Model",
    "Point",
    "Portrait",
    "PortraitCurve",
    "Region",
    "Result",
    "Simulation",
    "Solution",
    "Stretch",
    "Sweep",
    "Trajectory",
    "__version__",
    "draw",
    "load",
    "read",
]
