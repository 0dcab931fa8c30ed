"""Families from entries or from equations."""

from collections.abc import Collection
from fractions import Fraction
from typing import Any

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.aliases import Label
from gauss.common.limits import LEAST_SPARSE
from gauss.common.messages import at, count
from gauss.exact.assembly.formulas import split
from gauss.exact.assembly.grid import Grid
from gauss.exact.assembly.plain import tie_plain
from gauss.exact.assembly.real_form import real_form
from gauss.exact.assembly.ties import Groups, groups_of
from gauss.exact.family import Exact, Family, Terms
from gauss.exact.objectives import Catalogue, names_of_parts
from gauss.exact.sparse import CONSTANT, SparseFamily, joined
from gauss.written.expressions.algebra import ONE, Expression, Monomial
from gauss.written.expressions.imaginary import parts
from gauss.written.expressions.operations import UNIT
from gauss.written.expressions.parser import FREE, Linear
from gauss.written.expressions.ranges import Span
from gauss.written.expressions.tokens import key_of
from gauss.written.values.containers import is_list
from gauss.written.values.entries import is_sympy, representable
from gauss.written.values.parameters import Parameters, name_of
from gauss.written.values.places import Names, check_shape, place_name

Built = tuple[Family | SparseFamily, Catalogue]

_LARGE = 10_000  # entries; past this, constants that are all floats are kept as floats


def from_grid(grid: Grid, ties: tuple[str, ...], given: Any, unknowns: Any) -> Built:
    names, parameters = unknown_names(unknowns, grid.n), Parameters(given, formulas=True, imaginary=True)
    check_shape(grid.m, grid.n)
    builder = Builder(grid.m, grid.n, parameters)
    groups = groups_of(ties, grid.m, grid.n)
    spans, formulas = split(grid, parameters, groups)
    for place, expression in formulas.items():
        with at(place_name(place, grid.n)):
            builder.add(*divmod(place, grid.n + 1), expression)
    return catalogued(builder.finish(spans, groups), names, parameters, builder.is_complex)


def from_equations(equations: Any, given: Any, unknowns: Any) -> Built:
    if not is_list(equations) or not len(equations):
        raise InputError('equations: give a list such as ["x + y = 1", "x - p*y = 0"]')
    if unknowns is None:
        raise InputError('equations need the names of their unknowns, as in unknowns = ["x", "y"]')
    names, parameters = unknown_names(unknowns, None), Parameters(given, formulas=True, imaginary=True)
    is_large = len(equations) == len(names) >= LEAST_SPARSE
    check_shape(len(equations), len(names), sparse=is_large)
    builder = Builder(len(equations), len(names), parameters)
    for j, name in enumerate(names):
        parameters.add_unknown(name, {j: UNIT})
    used: set[int] = set()
    for i, equation in enumerate(equations):
        place = f"equations[{i + 1}]"
        with at(place):
            text = _equation_text(equation)
        (value,) = parameters.read([text], place, equation=True)
        with at(place):
            if value.keys() == {FREE}:
                raise InputError(f"{quoted(text)} holds no unknown")
            builder.add_equation(i, value)
        used |= value.keys()
    for j, name in enumerate(names):
        if j not in used:
            raise InputError(f"unknowns: {quoted(name)} is in no equation")
    if is_large and not builder.is_complex:
        return builder.finish_sparse({}), Catalogue(names, parameters=parameters.renewed())
    check_shape(len(equations), len(names))
    return catalogued(builder.finish({}, None), names, parameters, builder.is_complex)


def catalogued(family: Family, names: tuple[str, ...], parameters: Parameters, is_complex: bool) -> Built:
    """A complex family is given as `real_form` takes it."""
    if not is_complex:
        return family, Catalogue(names, parameters=parameters.renewed())
    places = tuple(part for name in names for part in names_of_parts(name))
    with at("unknowns"):
        check_distinct((*names, *places))
    return real_form(family), Catalogue(places, complex_unknowns=names, parameters=parameters.renewed())


def from_expressions(rows: list[list[Expression]], parameters: Parameters, unknowns: tuple[str, ...]) -> Family:
    """From the rows of [A | b]."""
    check_shape(len(rows), len(unknowns))
    builder = Builder(len(rows), len(unknowns), parameters)
    for i, row in enumerate(rows):
        for j, expression in enumerate(row):
            builder.add(i, j, expression)
    return builder.finish({}, None)


def unknown_names(unknowns: Any, n: int | None) -> tuple[str, ...]:
    """Checked names for the n columns of A, or x1, x2, ... if none are given."""
    if unknowns is None:
        return tuple(f"x{j + 1}" for j in range(n or 0))
    with at("unknowns"):
        if not is_list(unknowns) and not hasattr(unknowns, "tolist"):
            raise InputError('give a list of names, such as ["x", "y"]')
        names = tuple(name if isinstance(name, Label) else name_of(name) for name in unknowns)
        if not names or n not in (None, len(names)):
            raise InputError(
                f"there are {count(len(names), 'name')}" + (f" for {count(n, 'column')} of A" if n else "")
            )
        check_distinct(names)
    return names


def check_distinct(names: tuple[str, ...], taken: Collection[str] = ()) -> None:
    seen = set()
    for name in names:
        if not name or not name.isprintable():
            raise InputError(f"{quoted(name)} cannot be a name")
        if key_of(name) in seen or key_of(name) in taken:
            raise InputError(f"the name {quoted(name)} is given twice")
        seen.add(key_of(name))


def _equation_text(equation: Any) -> str:
    if is_sympy(equation):
        from gauss.written.expressions.symbolic import text_of

        left, right = map(text_of, equation.args) if equation.is_Equality else (text_of(equation), "0")
        return f"{left} = {right}"
    if not isinstance(equation, str):
        raise InputError('give an equation as text, such as "x + y = 1"')
    return equation


class Builder:
    """Gathers the terms of m equations in n unknowns. The imaginary parts of row i, if there are any, are row m + i."""

    def __init__(self, m: int, n: int, parameters: Parameters) -> None:
        self.m, self.n, self.parameters = m, n, parameters
        self.is_complex = False
        self.constants: dict[tuple[int, int], Fraction] = {}
        self.terms: dict[Monomial, list[tuple[int, int, Fraction]]] = {}

    def add(self, i: int, j: int, expression: Expression) -> None:
        re, im = parts(expression)
        self.is_complex |= bool(im.terms)
        for row, part in ((i, re), (self.m + i, im)):
            for monomial, coefficient in part.terms.items():
                if monomial == ONE:
                    self.constants[row, j] = representable(coefficient)
                else:
                    self.terms.setdefault(monomial, []).append((row, j, representable(coefficient)))

    def add_equation(self, i: int, value: Linear) -> None:
        """Row i says that the value is zero."""
        for j, coefficient in value.items():
            self.add(i, *((self.n, -coefficient) if j == FREE else (j, coefficient)))

    def finish(self, spans: dict[int, Span], groups: Groups | None) -> Family:
        """The family of what was added, and of the plain entries at the given places."""
        terms, *parts = self._gathered(spans, groups)
        return Family(self.constant(), terms, *parts)

    def finish_sparse(self, spans: dict[int, Span]) -> SparseFamily:
        """The same, for a real system."""
        terms, *parts = self._gathered(spans, None)
        row, column = np.array(list(self.constants), dtype=np.int64).reshape(-1, 2).T
        constants = Terms(np.full(len(row), CONSTANT), row, column, _fractions(list(self.constants.values())))
        return SparseFamily((self.m, self.n), joined(constants, terms), *parts)

    def _gathered(self, spans: dict[int, Span], groups: Groups | None) -> tuple[Any, ...]:
        """The fields of a family from its terms on."""
        self.parameters.check_domains()
        places, ends = np.array(list(spans), dtype=np.int64), _fractions(list(spans.values())).reshape(-1, 2)
        plain = tie_plain(places, ends[:, 0], ends[:, 1], groups, self.n)
        self.constants |= {divmod(p, self.n + 1): v for p, v in zip(spans, plain.values, strict=True) if v}
        named = len(self.parameters.names)
        names = Names(self.parameters.names, plain.places, self.n)
        ranges = _fractions(self.parameters.ranges).reshape(-1, 2)

        atom_of: dict[Monomial, int] = {frozenset([(k, 1)]): k for k in range(named)}
        monomials = tuple(monomial for monomial in self.terms if monomial not in atom_of)
        atom_of |= {monomial: len(names) + j for j, monomial in enumerate(monomials)}
        listed = [(atom_of[monomial], *term) for monomial, terms in self.terms.items() for term in terms]
        atom, row, column = np.array([term[:3] for term in listed], dtype=np.int64).reshape(-1, 3).T
        columns = [
            np.concatenate([atom, plain.terms.atom + named]),
            np.concatenate([row, plain.terms.row]),
            np.concatenate([column, plain.terms.column]),
            np.concatenate([_fractions([term[3] for term in listed]), plain.terms.coefficient]),
        ]
        order = np.lexsort(columns[2::-1])
        terms = Terms(*(column[order] for column in columns))
        lo, hi = np.concatenate([ranges[:, 0], plain.lo]), np.concatenate([ranges[:, 1], plain.hi])
        return terms, monomials, names, lo, hi, self.parameters.sources

    def constant(self) -> Exact:
        shape = 2 * self.m if self.is_complex else self.m, self.n + 1
        floats = shape[0] * shape[1] > _LARGE and all(float(value) == value for value in self.constants.values())
        constant = np.zeros(shape) if floats else np.full(shape, Fraction(0), dtype=object)
        for position, value in self.constants.items():
            constant[position] = value
        return constant


def _fractions(values: list[Any]) -> Exact:
    return np.array(values, dtype=object)
