"""Writes SymPy's expressions in the model language."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from . import _arguments
from ._errors import InputError, function_as_model

RENAMED = {"Abs": "abs", "ceiling": "ceil", "Mod": "mod", "loggamma": "lgamma", "Not": "not"}
CONNECTIVES = {"And": "&", "Or": "|"}


def name_of(symbol: Any) -> str:
    r"""Return the name in the model of a symbol, a function, or a function of time: `\tau_{1}` is `tau_1`."""
    given = getattr(symbol, "name", None)
    name = re.sub(r"[\\{}]", "", given) if isinstance(given, str) else ""
    if not re.fullmatch(r"\w+", name):
        raise InputError(f"{symbol} is no name for a model, whose names are made of letters, digits and _")
    return name


def _expression(value: object) -> Any:
    if isinstance(value, sympy.Basic):
        return value
    if callable(value):
        raise function_as_model()
    return sympy.Float(_arguments.number("a formula that is no SymPy expression", value))


class _Printer(StrPrinter):  # type: ignore[misc]
    """Prints what SymPy and the model language spell differently."""

    def __init__(self, time: Any, states: set[str], parameters: set[str]) -> None:
        super().__init__()
        self._time = time
        self._states = states
        self._known = states | parameters
        self._symbols: dict[str, Any] = {}

    def _print(self, expr: Any, **options: object) -> str:
        kind = type(expr).__name__
        if isinstance(expr, AppliedUndef):
            return self._application(expr)
        if isinstance(expr, sympy.Symbol):
            return self._symbol(expr)
        if isinstance(expr, sympy.Float):
            return repr(float(expr))
        if isinstance(expr, sympy.NumberSymbol):
            spelt = "exp(1)" if expr == sympy.E else "pi" if expr == sympy.pi else None
            return spelt if spelt and "pi" not in map(str.lower, self._known) else repr(float(expr))
        if isinstance(expr, sympy.core.relational.Relational):
            return f"(({self._print(expr.lhs)}) {expr.rel_op} ({self._print(expr.rhs)}))"
        if kind in CONNECTIVES:
            return f"({self.stringify(expr.args, f' {CONNECTIVES[kind]} ')})"
        if kind in RENAMED:
            return f"({RENAMED[kind]}({self.stringify(expr.args, ', ')}))"
        if kind in ("Min", "Max"):
            return f"{kind.lower()}({self._print(expr.args[0])}, {self._print(expr.func(*expr.args[1:]))})"
        if kind in ("ImaginaryUnit", "NaN", "ComplexInfinity"):
            raise InputError(f"a formula has {expr} in it, which is not a real number")
        return str(super()._print(expr, **options))

    def _symbol(self, symbol: Any) -> str:
        if symbol == self._time:
            return "t"
        name = name_of(symbol)
        if name not in self._known:
            raise InputError(f"{name!r} has no value; give it one in `parameters`")
        if self._symbols.setdefault(name, symbol).name != symbol.name:
            raise InputError(f"{symbol} and {self._symbols[name]} would both be called {name!r}; rename one")
        return name

    def _when(self, time: Any) -> str:
        """Return what follows the name of a state to tell its time."""
        if time == self._time:
            return ""
        if not time.has(self._time):
            return f"({self._print(time)})"
        lag = self._time - time
        sign, lag = ("+", -lag) if lag.is_negative and lag.is_number else ("-", lag)
        return f"(t {sign} {self.parenthesize(lag, sympy.printing.precedence.PRECEDENCE['Add'])})"

    def _application(self, expr: Any) -> str:
        name = name_of(expr)
        if name not in self._states:
            return f"{name}({self.stringify(expr.args, ', ')})"
        if len(expr.args) != 1:
            raise InputError(f"the state {expr} must be a function of time alone")
        return name + self._when(expr.args[0])

    def _derivative(self, function: Any, order: int, time: Any) -> str:
        if not isinstance(function, AppliedUndef):
            raise InputError(f"the derivative of {function} is not that of a state; work it out with doit()")
        return name_of(function) + "'" * order + self._when(time)

    def _print_Derivative(self, expr: Any) -> str:
        return self._derivative(expr.expr, expr.derivative_count, expr.expr.args[0])

    def _print_Subs(self, expr: Any) -> str:
        if not isinstance(expr.expr, sympy.Derivative):
            return self._print(expr.doit())
        return self._derivative(expr.expr.expr, expr.expr.derivative_count, expr.point[0])

    def _print_Infinity(self, _: Any) -> str:
        return "inf"

    def _print_NegativeInfinity(self, _: Any) -> str:
        return "-inf"

    def _print_Heaviside(self, expr: Any) -> str:
        return f"heav({self._print(expr.args[0])})"

    def _print_Piecewise(self, expr: Any) -> str:
        *cases, (last, otherwise) = expr.args
        if otherwise != sympy.true:
            raise InputError(f"the last condition of {expr} must be True")
        text = self._print(last)
        for value, condition in reversed(cases):
            text = f"if({self._print(condition)})then({self._print(value)})else({text})"
        return f"({text})"

    def _print_Integral(self, expr: Any) -> str:
        if len(expr.limits) != 1 or len(expr.limits[0]) != 3:
            raise InputError(f"{expr} must be over one variable, between two limits")
        variable, low, high = expr.limits[0]
        limits = self.stringify((low, high), ", ")
        outer, self._known = self._known, self._known | {name_of(variable)}
        integrand = self._print(expr.function)
        self._known = outer
        return f"integral({name_of(variable)}, {limits}, {integrand})"


def _sides(equations: Any) -> list[tuple[Any, Any]]:
    if isinstance(equations, Mapping):
        return [(left, _expression(right)) for left, right in equations.items()]
    sides = []
    for equation in equations if isinstance(equations, Iterable) else [equations]:
        if callable(equation) and not isinstance(equation, sympy.Basic):
            raise function_as_model()
        if not isinstance(equation, sympy.Equality):
            raise _arguments.wrong_type("`equations`", "a dict of rates by state, or a list of sympy.Eq", equation)
        sides.append((equation.lhs, equation.rhs))
    return sides


def _is_bare_state(left: Any) -> bool:
    """Whether a left side is x or x(t), so that the right side is its rate."""
    if isinstance(left, AppliedUndef):
        return all(isinstance(argument, sympy.Symbol) for argument in left.args)
    return isinstance(left, (sympy.Symbol, sympy.core.function.UndefinedFunction))


def _state_of(left: Any, right: Any) -> str:
    if isinstance(left, str):
        return re.sub(r"\W", " ", f"_ {left}").split()[-1]
    if _is_bare_state(left) or isinstance(left, AppliedUndef):
        return name_of(left)
    for side in (_expression(left), right):
        for derivative in sorted(side.atoms(sympy.Derivative), key=str):
            return name_of(derivative.expr)
    raise InputError(f"the left side {left} is neither a state nor has a derivative in it")


def _time_of(sides: list[tuple[Any, Any]], parameters: set[str]) -> Any:
    """Return the symbol of which the states are functions, or else the one that is called t."""
    formulas = [side for pair in sides for side in pair if isinstance(side, sympy.Basic)]
    lefts = [left for left, _ in sides if isinstance(left, sympy.Basic)]
    times = {
        symbol
        for left in lefts
        for state in left.atoms(AppliedUndef)
        for symbol in state.free_symbols & left.free_symbols
        if name_of(symbol) not in parameters
    } or {symbol for formula in formulas for symbol in formula.free_symbols if symbol.name == "t"}
    if len(times) > 1:
        raise InputError(f"the states must be functions of one time, not of {', '.join(sorted(map(str, times)))}")
    return times.pop() if times else sympy.Symbol("t")


def statements(equations: object, parameters: set[str], init: object, domain: object, aux: object) -> list[str]:
    """Return the lines of a model, but for those that declare its parameters."""
    sides = _sides(equations)
    states = [_state_of(left, right) for left, right in sides]
    if "t" in parameters or "t" in states:
        raise InputError("'t' is the time in a model; give the parameter or state another name")
    printer = _Printer(_time_of(sides, parameters), set(states), parameters)
    lines = []
    for state, (left, right) in zip(states, sides, strict=True):
        if isinstance(left, str):
            written = f"{left}'" if left == state else left
        else:
            written = f"{state}'" if _is_bare_state(left) else printer.doprint(left)
        lines.append(f"{written} = {printer.doprint(right)}")
    for name, value in _arguments.items("`init`", init, "{x: 1}"):
        lines.append(f"{name}(0) = {printer.doprint(_expression(value))}")
    for name, value in _arguments.items("`aux`", aux, "{'total': x + y}"):
        lines.append(f"aux {name} = {printer.doprint(_expression(value))}")
    for bound in _arguments.several(lambda _, item: item, "`domain`", domain):
        if getattr(bound, "rel_op", "") not in ("<", "<=", ">", ">="):
            # SymPy turns x >= 0 into True if x was declared positive.
            raise _arguments.wrong_type("`domain`", "inequalities that SymPy has not decided, as x(t) >= 0", bound)
        lines.append(f"domain {printer.doprint(bound.lhs)} {bound.rel_op} {printer.doprint(bound.rhs)}")
    return lines
