"""What goes wrong."""

from __future__ import annotations

from collections.abc import Iterable

from . import _core

MOST_NAMES_LISTED = 12


class InputError(ValueError):
    """A mistake in a model, an argument or a file. The message names the cause and the place."""

    __module__ = "taufold"


class IncompleteWarning(UserWarning):
    """Something is missing from a result, or uncertain. The result's `warnings` say the same."""

    __module__ = "taufold"


class WrongTypeError(InputError, TypeError):
    """An argument is not the kind of thing that is needed."""


class UnknownNameError(InputError, KeyError):
    """A name is not among those that there are."""

    def __str__(self) -> str:
        return str(self.args[0])


def unknown_name(what: str, name: object, known: Iterable[str]) -> UnknownNameError:
    """Make the error for a name, with the likely fix."""
    names = list(dict.fromkeys(known))
    closest = _core.closest_name(str(name).encode(errors="replace"), names)
    listed = ", ".join(names[:MOST_NAMES_LISTED]) + (", ..." if len(names) > MOST_NAMES_LISTED else "")
    fix = f"did you mean {closest!r}?" if closest else f"there are {listed}" if names else "there are none"
    return UnknownNameError(f"unknown {what} {name!r}; {fix}")


def function_as_model() -> WrongTypeError:
    """Make the error for a right-hand side that can only be called."""
    return WrongTypeError(
        "a Python function cannot be the right-hand side: Taufold needs the equations themselves, to take exact "
        "derivatives, find the delays and bound the characteristic roots, and a function gives only its values. "
        'Write them as text, as in Model("par r=1\\nx\' = r*x*(1 - x(t-1))"), or call the function with SymPy '
        "symbols and pass what it returns to Model.from_sympy"
    )
