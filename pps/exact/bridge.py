"""Quantities and systems as SymPy expressions, and SymPy expressions over quantities."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache, reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from affine.decimals import quoted
from affine.errors import InputError
from affine.operands import shown
from affine.symbols import Symbol
from gauss.exact.family import Family
from gauss.exact.system import System, family_of, names_of, places_of
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.symbolic import check_symbols
from gauss.written.expressions.tokens import is_name
from gauss.written.values.containers import mapping_of
from pps.exact.algebra.expressions import atoms_of, symbolic
from pps.exact.algebra.reals import fraction

if TYPE_CHECKING:
    from affine.quantity import Quantity

_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
_METHODS = {getattr(sympy, name): name for name in _FUNCTIONS} | {sympy.Abs: "__abs__"}
_TAKEN = f"sums, products, powers, {', '.join(_FUNCTIONS)}, Abs, Min, Max, pi and E"


class SymbolicSystem(NamedTuple):
    """A x = b in SymPy matrices. `parameters` maps each symbol to its sympy.Interval, or to its one value."""

    A: Any
    b: Any
    parameters: dict[Any, Any]
    unknowns: tuple[Any, ...]
    outputs: dict[str, Any]

    def to_system(self) -> System:
        """The way back. To change something on the way, use `_replace`."""
        return System(self.A, self.b, None, self.parameters, self.unknowns, outputs=self.outputs)


def to_sympy(value: Quantity | Symbol | System) -> Any:
    """A System as a SymbolicSystem, in which an entry's own parameter "A[1,2]" is the symbol A_1_2.

    A Quantity as its affine form, exactly: each of its values is that of the expression for some values in [-1, 1] of
    the symbols. Tied quantities share symbols. A key of `Quantity.coefficients` gives its own SymPy symbol.
    """
    if isinstance(value, System):
        return _system(value)
    if isinstance(value, Symbol):
        identity = int(value.origin, 16) << 64 | value.serial
        return sympy.Dummy(str(value).replace(" ", "_"), dummy_index=identity, real=True)
    from affine.quantity import Quantity

    if not isinstance(value, Quantity):
        raise InputError(f"expected a Quantity, one of its symbols, or a System, not {type(value).__name__}")
    if value.range.is_empty or value.error == math.inf:
        raise InputError(f"the quantity {value} has no affine form: it is empty or unbounded, or its form overflowed")
    terms = (sympy.Rational(a) * to_sympy(symbol) for symbol, a in value.coefficients.items())
    return sympy.Add(sympy.Rational(value.centre), *terms)


def symbols_for(names: Iterable[str]) -> list[Any]:
    """A different symbol for each name, with a name that an expression can hold."""
    names = list(names)
    taken, symbols = set(filter(is_name, names)), []
    for name in names:
        if not is_name(name):
            name = re.sub(r"\W+", "_", name).strip("_")
            name = name if is_name(name) else "x_" + re.sub(r"[^A-Za-z0-9]+", "_", name)
            while name in taken:
                name += "_"
            taken.add(name)
        symbols.append(sympy.Symbol(name))
    return symbols


def ranges_of(family: Family, symbols: list[Any]) -> dict[Any, Any]:
    ends = (map(sympy.Rational, end.tolist()) for end in (family.lo, family.hi))
    return {s: lo if lo == hi else sympy.Interval(lo, hi) for s, lo, hi in zip(symbols, *ends, strict=True)}


def _system(system: System) -> SymbolicSystem:
    family, (m, n) = family_of(system), system.shape
    places_of(system, [*system.unknowns, *system.outputs], "to_sympy")
    symbols = symbols_for([*family.names, *names_of(system)])
    parameters, x = symbols[: len(family.names)], symbols[len(family.names) :]
    numbered = dict(enumerate(parameters))
    atoms = {t: symbolic(Expression([(atom, Fraction(1))]), numbered) for t, atom in atoms_of(family).items()}
    cells = [[[sympy.Rational(c)] for c in row] for row in family.constant.tolist()]
    for t, i, j, coefficient in zip(*(column.tolist() for column in family.terms), strict=True):
        cells[i][j].append(sympy.Rational(coefficient) * atoms[t])
    table = sympy.Matrix([[sympy.Add(*terms) for terms in row] for row in cells])
    outputs = {
        name: table[m + k, -1] - sympy.Add(*(table[m + k, j] * x[j] for j in range(n + k)))
        for k, name in enumerate(system.outputs)
    }
    return SymbolicSystem(table[:m, :n], table[:m, -1], ranges_of(family, parameters), tuple(x[:n]), outputs)


def evaluate(expression: Any, values: Mapping[Any, Any]) -> Quantity:
    """A quantity that holds every value of a SymPy expression, and is tied to the quantities that went in.

    `values` maps symbols, or their names, to quantities, or to what Quantity takes. The expression may have sums,
    products, powers, exp, log, sin, cos, tan, their inverses, sinh, cosh, tanh, Abs, Min, Max, pi and E. Rationals are
    exact, and a Float is its binary value.
    """
    from affine.quantity import Quantity

    if not isinstance(expression, sympy.Expr) or expression.is_Matrix:
        raise InputError(f"expected a SymPy expression, not {type(expression).__name__}")

    def tied(value: Any) -> Quantity:
        if isinstance(value, sympy.Expr):
            return evaluate(value, {})
        return value if isinstance(value, Quantity) else Quantity(value)

    given = {key: tied(value) for key, value in mapping_of(values, "values").items()}
    check_symbols(symbol for symbol in expression.free_symbols if symbol not in given)  # these go by their names

    @cache  # a subexpression that shows twice is one quantity, errors included
    def visit(node: Any) -> Any:
        if node.is_Symbol:
            if node not in given and node.name not in given:
                raise InputError(f"no value is given for the symbol {quoted(node.name)}")
            return given[node if node in given else node.name]
        if node.is_Rational or node.is_Float:
            return Quantity(node)
        if node in (sympy.pi, sympy.E):
            return Quantity(math.pi, math.nextafter(math.pi, 4)) if node == sympy.pi else Quantity(1).exp()
        if node.is_Add:
            return sum(map(visit, node.args[1:]), visit(node.args[0]))
        if node.is_Mul:
            below = [f.base**-f.exp for f in node.args if f.is_Pow and f.exp.is_Rational and f.exp < 0]
            above = [visit(f) for f in node.args if not (f.is_Pow and f.exp.is_Rational and f.exp < 0)] or [Quantity(1)]
            top = math.prod(above[1:], start=above[0])
            return top / visit(sympy.Mul(*below)) if below else top
        if node.is_Pow:
            return visit(node.base) ** (fraction(node.exp) if node.exp.is_Rational else visit(node.exp))
        if node.func in (sympy.Min, sympy.Max):
            return reduce(Quantity.minimum if node.func == sympy.Min else Quantity.maximum, map(visit, node.args))
        if node.func in _METHODS and len(node.args) == 1:
            return getattr(visit(node.args[0]), _METHODS[node.func])()
        raise InputError(f"cannot evaluate {shown(node)}; use {_TAKEN}")

    return visit(expression)
