"""Outputs, added to a family.

A linear output y = c'x + d is one more unknown, with the equation y - c'x = d. In any other, each largest linear form,
and each part in parameters alone, becomes a hidden output of that kind. What is left is a formula in places.

While an output is read, the factor k >= 0 is a parameter, as ever, and ~j, which is negative, is the place j.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at
from gauss.exact.assembly.build import Builder, Built, check_distinct
from gauss.exact.family import Exact, Family, Terms, brackets, fractions_of
from gauss.exact.objectives import Catalogue, Formula, Meaning, Objective, names_of_parts
from gauss.exact.sparse import CONSTANT, SparseFamily, joined_numbers
from gauss.written.expressions.algebra import Call, Expression, Factor, Monomial, parameters_of
from gauss.written.expressions.imaginary import IMAGINARY_UNIT, joined, parts
from gauss.written.expressions.operations import UNIT, ZERO, product, total
from gauss.written.expressions.parser import FREE, NONLINEAR, Linear, holds_unknown
from gauss.written.expressions.tokens import canonical, is_name, key_of
from gauss.written.values.containers import is_list
from gauss.written.values.definitions import keys_in
from gauss.written.values.entries import is_sympy, read_entry
from gauss.written.values.parameters import Parameters, name_of
from gauss.written.values.places import Names, check_shape


def listed_outputs(outputs: Any) -> list[tuple[str, Any]]:
    """Names and values, from a mapping, or from texts "EXPR" and "NAME=EXPR". The name of EXPR is its text."""
    if isinstance(outputs, Mapping):
        return [(name_of(name), value) for name, value in outputs.items()]
    texts = list(outputs) if is_list(outputs) else [outputs]
    if not all(isinstance(text, str) or is_sympy(text) for text in texts):
        raise InputError('give a table of names and expressions, such as Vout = "Va - Vb", or a list of expressions')
    return [_named(canonical(text)) if isinstance(text, str) else (str(text), text) for text in texts]


def _named(text: str) -> tuple[str, str]:
    name, sign, value = (part.strip() for part in text.partition("="))
    if not text:
        raise InputError("an output is empty")
    if sign and not is_name(name):
        raise InputError(f'{quoted(text)} is no output; write an expression, or a name and one, as in "d = x1 - x2"')
    return (name, value) if sign else (text, text)


def add_outputs(built: Built, outputs: Iterable[tuple[str, Any]], place: str) -> tuple[Built, dict[str, Objective]]:
    """The family with these outputs after those that it has, and their objectives."""
    family, catalogue = built
    parameters = catalogue.parameters.renewed() if catalogue.parameters else _parameters_of(family)
    before = len(parameters.names)
    reader = _Reader(catalogue, parameters)
    added: dict[str, Objective] = {}
    for name, value in outputs:
        added |= reader.read(name, value, place)
    if isinstance(family, Family):
        check_shape(family.shape[0] + len(reader.rows), len(reader.names))
    builder = Builder(len(reader.rows), len(reader.names), parameters)
    for i, value in enumerate(reader.rows):
        with at(reader.origins[i]):
            builder.add_equation(i, {j: -c for j, c in value.items()} | {family.shape[1] + i: UNIT})
    family = _stacked(family, builder, before)
    catalogue = replace(
        catalogue,
        names=tuple(reader.names),
        rows=catalogue.rows + len(reader.rows),
        outputs=reader.outputs,
        parameters=parameters.renewed(),
        meanings=reader.meanings,
    )
    return (family, catalogue), added


def _parameters_of(family: Family | SparseFamily) -> Parameters:
    """For a family that was not read from text: with every parameter that a monomial or a quantity refers to."""
    parameters = Parameters(None, imaginary=True)
    if family.monomials or family.sources.symbols:
        parameters.names = list(family.names)
        parameters.ranges = list(zip(fractions_of(family.lo), fractions_of(family.hi), strict=True))
    parameters.sources = family.sources
    return parameters.renewed()


class _Reader:
    """`rows` has the value of each new place, and `origins` the output that it came from."""

    def __init__(self, catalogue: Catalogue, parameters: Parameters) -> None:
        self.names = list(catalogue.names)
        self.outputs = dict(catalogue.outputs)
        self.meanings = dict(catalogue.meanings)
        self.rows: list[Linear] = []
        self.origins: list[str] = []
        self._origin = ""
        self._parameters = parameters
        self._spelling = catalogue.spelling
        self._unknowns = {name: place for place, name in enumerate(catalogue.unknowns)}
        self._keys = set(map(key_of, (*catalogue.complex_unknowns, *self._unknowns, *self.outputs, *self.meanings)))
        self._hidden: dict[frozenset[tuple[int, Expression]], int] = {}
        for j, name in enumerate(catalogue.complex_unknowns):
            parameters.add_unknown(name, {2 * j: UNIT, 2 * j + 1: IMAGINARY_UNIT})
        for name, j in self._unknowns.items():
            parameters.add_unknown(name, {j: UNIT})
        for name, meaning in self.meanings.items():
            parameters.add_unknown(name, meaning.value)

    def read(self, name: str, given: Any, place: str) -> dict[str, Objective]:
        """The objective of one output, or those of its two parts. One whose name is its text may be there already."""
        is_named = name != (given if isinstance(given, str) else str(given) if is_sympy(given) else None)
        for names in () if is_named else ((name,), names_of_parts(name)):
            if all(self._old(each) is not None for each in names):
                return {each: objective for each in names if (objective := self._old(each)) is not None}
        with at(place):
            self._claim(name)
        self._origin = f"{place}[{name}]" if is_named else place
        meaning = self._meaning(given)
        with at(self._origin):
            values = _parts(meaning.value)
            names = names_of_parts(name) if values[1] else (name,)
            for each, value in zip(names, values, strict=False):
                if is_named or self._old(each) is None:
                    self._add(each, value, meaning, is_part=len(names) > 1)
            added = {each: objective for each in names if (objective := self._old(each)) is not None}
            if is_named:
                self._declare(name, meaning, list(added.values()))
        return added

    def _old(self, name: str) -> Objective | None:
        return self._unknowns.get(name, self.outputs.get(name))

    def _claim(self, name: str) -> None:
        check_distinct((name,), self._keys)
        self._keys.add(key_of(name))

    def _meaning(self, given: Any) -> Meaning:
        with at(self._origin):
            entry = read_entry(self._spelling(given) if self._spelling and isinstance(given, str) else given)
        value, own = self._parameters.read_output(entry, self._origin, self._form)
        used = set(keys_in(canonical(entry))) if isinstance(entry, str) else ()
        inherited = [each for name, old in self.meanings.items() if key_of(name) in used for each in old.conditions]
        return Meaning(value, tuple(dict.fromkeys([*inherited, *own])))

    def _add(self, name: str, value: Linear, meaning: Meaning, is_part: bool) -> None:
        if is_part:
            self._claim(name)
        if NONLINEAR not in meaning.value:
            self.outputs[name] = self._new_place(name, value)
            return
        expression = self._in_places(self._form(value))
        if not parameters_of(expression):
            expression = Expression.of(self._hidden_place({FREE: expression}))
        conditions = (each._replace(expression=self._in_places(each.expression)) for each in meaning.conditions)
        self.outputs[name] = Formula(expression, tuple(conditions))

    def _declare(self, name: str, meaning: Meaning, objectives: list[Objective]) -> None:
        """Let later outputs refer to this one."""
        if places := [each for each in objectives if isinstance(each, int)]:
            meaning = Meaning(dict(zip(places, (UNIT, IMAGINARY_UNIT), strict=False)), ())
        self.meanings[name] = meaning
        self._parameters.add_unknown(name, meaning.value)

    def _new_place(self, name: str, value: Linear) -> int:
        self.names.append(name)
        self.rows.append(value)
        self.origins.append(self._origin)
        return len(self.names) - 1

    def _hidden_place(self, value: Linear) -> int:
        key = frozenset(value.items())
        if key not in self._hidden:
            self._hidden[key] = self._new_place(f"form#{len(self.names) + 1}", value)
        return self._hidden[key]

    def _form(self, value: Linear) -> Expression:
        """The value as one expression, in which each part of its linear form is a single factor."""
        re, im = _parts({j: coefficient for j, coefficient in value.items() if j != NONLINEAR})
        return total([value.get(NONLINEAR, ZERO), joined(self._real_form(re), self._real_form(im))])

    def _real_form(self, value: Linear) -> Expression:
        if not value.keys() - {FREE}:
            return value.get(FREE, ZERO)
        last = max(value)
        if len(value) == 1 and not parameters_of(value[last]):
            return product([value[last], Expression.of(~last)])
        if max(value[last].terms.values()) < 0:  # so that a form and its negative share a place
            return -self._real_form({j: -coefficient for j, coefficient in value.items()})
        return Expression.of(~self._hidden_place(value))

    def _in_places(self, expression: Expression) -> Expression:
        """The same value, with j for the place ~j, and a hidden place for each part in parameters alone."""
        scales: dict[Monomial, list[tuple[Monomial, Fraction]]] = {}
        for monomial, coefficient in expression.terms.items():
            varying = frozenset(item for item in monomial if holds_unknown(item[0]))
            scales.setdefault(varying, []).append((monomial - varying, coefficient))
        summands = []
        for varying, terms in scales.items():
            scale = Expression(terms)
            if parameters_of(scale):
                scale = Expression.of(self._hidden_place({FREE: scale}))
            for factor, k in varying:
                scale = scale.as_product() * self._factor_in_places(factor).as_product() ** k
            summands.append(scale)
        return total(summands)

    def _factor_in_places(self, factor: Factor) -> Expression:
        if isinstance(factor, int):
            return Expression.of(~factor)
        if isinstance(factor, Call):
            return Expression.of(Call(factor.function, tuple(map(self._in_places, factor.arguments))))
        return self._in_places(factor)


def _parts(value: Linear) -> tuple[Linear, Linear]:
    """The real and the imaginary part, without zeros. The unknowns are real."""
    pairs = {j: parts(coefficient) for j, coefficient in value.items()}
    re, im = ({j: pair[side] for j, pair in pairs.items() if pair[side].terms} for side in (0, 1))
    return re, im


def _stacked(family: Family | SparseFamily, builder: Builder, shared: int) -> Family | SparseFamily:
    """The family with the builder's rows below it, and as many more columns.

    The first `shared` parameters are the same in both, and the family's monomials hold no others. The new parameters
    go after those.
    """
    rows = builder.finish({}, None) if isinstance(family, Family) else builder.finish_sparse({})
    n, width, new = family.shape[1], rows.shape[1], len(rows.names) - shared
    count = len(family.names) + new
    monomials = {monomial: count + j for j, monomial in enumerate(dict.fromkeys(family.monomials + rows.monomials))}
    atom_of = np.array([*range(len(rows.names)), *(monomials[each] for each in rows.monomials), CONSTANT])
    own, added = family.terms, rows.terms
    atom = np.concatenate([np.where(own.atom < shared, own.atom, own.atom + new), atom_of[added.atom]])
    row = np.concatenate([own.row, added.row + family.shape[0]])
    column = np.concatenate([np.where(own.column < n, own.column, width), added.column])
    old, first = family.names, list(rows.names)
    names = old.replacing(shared, first) if isinstance(old, Names) else [*first, *old[shared:]]
    if isinstance(family, SparseFamily):
        terms = Terms(atom, row, column, joined_numbers(own.coefficient, added.coefficient))
        lo, hi = joined_numbers(rows.lo, family.lo[shared:]), joined_numbers(rows.hi, family.hi[shared:])
        element = None if family.element is None else np.pad(family.element, (0, len(added.atom)))
        shape = family.shape[0] + rows.shape[0], width
        return SparseFamily(shape, terms, tuple(monomials), names, lo, hi, rows.sources, element)
    assert isinstance(rows, Family)
    order = np.lexsort((column, row, atom))
    terms = Terms(atom[order], row[order], column[order], _joined(own.coefficient, added.coefficient)[order])
    zero: Any = Fraction(0) if family.constant.dtype == object else 0.0
    constant = _joined(np.insert(family.constant, [n] * (width - n), zero, axis=1), rows.constant)
    lo, hi = np.split(_joined(rows.lo, family.lo[shared:], rows.hi, family.hi[shared:]), 2)
    return Family(constant, terms, tuple(monomials), names, lo, hi, rows.sources)


def _joined(*arrays: Exact) -> Exact:
    """One after the other: in floats if some are in floats and the others lose nothing by it, else in Fractions."""
    if any(array.dtype != object for array in arrays):
        ends = [brackets(array) for array in arrays]
        if all(np.array_equal(lo, hi) for lo, hi in ends):
            return np.concatenate([lo for lo, _ in ends])
    return np.concatenate([array if array.dtype == object else fractions_of(array) for array in arrays])
