"""The parameters of a system that is being read: the named ones, then the intervals written inside expressions."""

import copy
from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import islice
from typing import Any

from affine.decimals import quoted
from affine.errors import InputError
from affine.operands import shown
from affine.symbols import Symbol
from gauss.common.aliases import alias_of
from gauss.common.messages import at
from gauss.written.expressions.algebra import Call, Expression, parameters_of
from gauss.written.expressions.domain import Condition, Need, check
from gauss.written.expressions.imaginary import holds_unit
from gauss.written.expressions.operations import ZERO, product, size_of, total
from gauss.written.expressions.parser import FREE, NONLINEAR, Linear, Scope, holds_unknown
from gauss.written.expressions.ranges import Span
from gauss.written.expressions.tokens import canonical, is_name, key_of
from gauss.written.expressions.tolerances import parse_with_tolerances
from gauss.written.values.definitions import check_size, definitions_of, in_order, own_range
from gauss.written.values.entries import Entry, is_sympy, read_range
from gauss.written.values.quantities import Form, span_of
from gauss.written.values.sources import Sources

Forms = Callable[[Linear], Expression] | None


class Parameters:
    """Parameter k is called names[k] and lies in ranges[k]. Expressions see one that has a single value as a number.

    A name that is defined by others, or by an irrational number, is no parameter: it stands for its formula. That is an
    error unless the caller allows `formulas`. So is a number such as 2j, unless the caller allows `imaginary` ones.

    Each symbol of a Quantity is one parameter: an input over its own range, or an error over [-1, 1].
    """

    def __init__(self, given: Any, *, formulas: bool = False, imaginary: bool = False) -> None:
        self._imaginary = imaginary
        self.names: list[str] = []
        self.ranges: list[Span] = []
        self.known: dict[str, Linear] = {}
        self.sources = Sources()
        self._symbols: dict[Symbol, Expression] = {}
        self._uses = Counter[str]()  # of the names that symbols asked for
        self._sizes: dict[str, int] = {}  # of the formulas that names stand for
        self._parsed: dict[tuple[str, bool], Linear] = {}  # the texts that hold no interval; a matrix repeats them
        self._conditions: dict[tuple[Need, Expression], tuple[str, Condition]] = {}
        if given is not None and not hasattr(given, "items"):
            raise InputError('parameters: give a table of names and ranges, such as R1 = "1000 ± 5%"')
        values = []
        for key, value in () if given is None else given.items():
            name = name_of(key)
            with at("parameters"):
                self._check_new(name)
            self.known[key_of(name)] = {FREE: ZERO}  # replaced before any formula that uses it is read
            values.append((name, value))
        definitions = definitions_of(values, self.known)
        for name, (first, *_) in definitions:
            if isinstance(first, Form) and first.input and first.input not in self._symbols:
                self._add_symbol(first.input, name)
        for name, parts in in_order(definitions):
            self.known[key_of(name)] = {FREE: self._define(name, parts)}
            if self._sizes and not formulas:
                raise InputError(f"parameter {name}: here it must be a range of rational numbers, not a formula")

    def _check_new(self, name: str) -> None:
        if not is_name(name):
            raise InputError(f"{quoted(name)} is not a name; use letters, digits and underscores, with no digit first")
        if name == "pi":
            raise InputError('"pi" is the constant 3.14159...; choose another name')
        if key_of(name) in self.known:
            raise InputError(f"the name {quoted(name)} is given twice")

    def _define(self, name: str, parts: list[Entry]) -> Expression:
        """What the name stands for. Where that is just a range of numbers, it becomes a parameter."""
        place, first = f"parameter {name}", len(self.names)
        if isinstance(form := parts[0], Form):
            self.declare([(place, parts)])
            value = self._value_of(form)
            if not form.input:
                self._sizes[key_of(name)] = size_of(value)
            return value
        if len(parts) == 1 and isinstance(parts[0], tuple):
            return self._add(name, parts[0])
        before = len(self._conditions)
        values, spans = self.preview(parts, place, first)
        value = values[0][FREE]
        with at(place):
            if any(holds_unit(each[FREE]) for each in values) and (len(values) == 2 or not parameters_of(value)):
                raise InputError('a parameter is real; put the imaginary unit in the entries, as in "R + 1j*X"')
            if len(values) == 2:
                value = self._between(value, values[1][FREE], first + len(spans), place)
                spans.append((Fraction(0), Fraction(1)))
            # A condition on an interval in the formula refers to that interval, which then has to stay.
            new = islice(reversed(self._conditions), len(self._conditions) - before)
            if all(k < first for _, each in new for k in parameters_of(each)) and (
                span := own_range(value, first, spans)
            ):
                return self._add(name, read_range(span))
            self._sizes[key_of(name)] = size_of(value)
        self.names += [f"{name}#{k + 1}" for k in range(len(spans))]
        self.ranges += spans
        return value

    def _add(self, name: str, span: Span) -> Expression:
        self.names.append(name)
        self.ranges.append(span)
        return Expression.of(len(self.names) - 1) if span[0] < span[1] else Expression.number(span[0])

    def declare(self, entries: Iterable[tuple[str, list[Entry]]]) -> None:
        """Make a parameter of each new symbol in the entries, which come with the names of their places.

        An input that has no name takes that of a place where it stands alone.
        """
        forms = [(place, len(parts), part) for place, parts in entries for part in parts if isinstance(part, Form)]
        places = {form.input: place for place, parts, form in reversed(forms) if parts == 1}
        for _, _, form in forms:
            self.sources.linearised |= form.is_linearised
            for symbol in form.terms:
                if symbol not in self._symbols:
                    self._add_symbol(symbol, self._new_name(symbol, places.get(symbol)))

    def _new_name(self, symbol: Symbol, place: str | None) -> str:
        """Such as "t", "t#2" for another input of that name, "input#1", "error#1" and "rounding#1".

        A name with a bracket or a # might be that of another parameter, so it goes in quotes.
        """
        if not symbol.name and place:
            return place
        kind = "rounding" if symbol.is_rounding else "error" if symbol.is_error else "input"
        name = f'"{symbol.name}"' if set(symbol.name or "") & set('[#@"') else symbol.name or kind
        self._uses[name] += 1
        if key_of(name) in self.known:  # the intervals in the formula of that name are numbered too
            return f"{name}#{kind}{self._uses[name]}"
        return name if symbol.name and self._uses[name] == 1 else f"{name}#{self._uses[name]}"

    def _add_symbol(self, symbol: Symbol, name: str) -> None:
        self.sources.symbols[len(self.names)] = symbol
        self._symbols[symbol] = self._add(name, span_of(symbol))

    def _value_of(self, form: Form) -> Expression:
        """The quantity equals its sum and lies in its span, so cutting the sum to the span loses none of its values."""
        terms = (product([Expression.number(a), self._symbols[symbol]]) for symbol, a in form.terms.items())
        value = total([Expression.number(form.constant), *terms])
        cuts = form.cuts()
        for function, end in cuts.items():
            value = Expression.of(Call(function, (value, Expression.number(end))))
        if cuts:
            self.sources.cut[next(iter(value.terms))] = form.quantity
        return value

    def _between(self, lo: Expression, hi: Expression, k: int, place: str) -> Expression:
        """lo + p_k (hi - lo), where p_k is to range over [0, 1]."""
        width = total([hi, -lo])
        condition = Condition(Need.NOT_NEGATIVE, width, "its upper end less its lower end")
        self._conditions.setdefault(condition[:2], (place, condition))
        return total([lo, product([Expression.of(k), width])])

    def renewed(self) -> "Parameters":
        """A copy that can read more, and leaves these as they are. It knows no unknown, and has nothing to prove."""
        new = copy.copy(self)
        new.names = list(self.names)
        new.ranges = list(self.ranges)
        new.known = {key: value for key, value in self.known.items() if value.keys() == {FREE}}
        new.sources = Sources(dict(self.sources.symbols), dict(self.sources.cut), self.sources.linearised)
        new._symbols = dict(self._symbols)
        new._uses = self._uses.copy()
        new._sizes = dict(self._sizes)
        new._parsed = {}
        new._conditions = {}
        return new

    def add_unknown(self, name: str, value: Linear) -> None:
        """Let later expressions refer to an unknown or an output."""
        if key_of(name) in self.known:
            raise InputError(f"{quoted(name)} is the name of both a parameter and an unknown or output; rename one")
        self.known[key_of(name)] = value
        if NONLINEAR in value:
            self._sizes[key_of(name)] = size_of(value[NONLINEAR])
        self.known.setdefault(key_of(alias_of(name)), self.known[key_of(name)])
        self._parsed.clear()

    def read_output(self, entry: Entry, place: str, form: Forms) -> tuple[Linear, list[Condition]]:
        """Its value, and the conditions on the unknowns under which that is defined. `form` is that of a Scope."""
        self._parsed.clear()
        (value,) = self.read([entry], place, form=form)
        own = [self._conditions.pop(key)[1] for key in list(self._conditions) if holds_unknown(key[1])]
        return value, [condition for condition in own if condition.need is not Need.RADIANS]

    def read(self, parts: list[Entry], place: str, *, equation: bool = False, form: Forms = None) -> list[Linear]:
        """The values of what stands at one place. Each interval there becomes a parameter, named after the place."""
        self.declare([(place, parts)])
        first = len(self.names)
        values, spans = self.preview(parts, place, first, equation=equation, form=form)
        self.names += [place] if len(spans) == 1 else [f"{place}#{k + 1}" for k in range(len(spans))]
        self.ranges += spans
        return values

    def preview(
        self, parts: list[Entry], place: str, first: int, *, equation: bool = False, form: Forms = None
    ) -> tuple[list[Linear], list[Span]]:
        """The values, with their intervals as parameters first, first + 1, ..., and the ends of those intervals."""
        spans: list[Span] = []

        def interval(lo: Fraction, hi: Fraction) -> Expression:
            if lo == hi:
                return Expression.number(lo)
            spans.append(read_range((lo, hi)))
            return Expression.of(first + len(spans) - 1)

        def require(condition: Condition) -> None:
            self._conditions.setdefault(condition[:2], (place, condition))

        def parsed(text: str) -> Linear:
            if (value := self._parsed.get((text, equation))) is None:
                check_size(text, self._sizes)
                before = len(spans)
                scope = Scope(self.known, interval, require, self._imaginary, form)
                value = parse_with_tolerances(text, scope, equation=equation)
                if len(spans) == before:
                    self._parsed[text, equation] = value
            return value

        def value_of(part: Entry) -> Linear:
            if isinstance(part, str):
                return parsed(part)
            return {FREE: self._value_of(part) if isinstance(part, Form) else interval(*part)}

        with at(place):
            values = [value_of(part) for part in parts]
        return values, spans

    def check_domains(self) -> None:
        """Prove all that was read defined on the whole box, once the ties have narrowed it."""
        for place, condition in self._conditions.values():
            with at(place):
                check(condition, self.ranges, self.names)


def name_of(key: Any) -> str:
    """A name, from text or a SymPy symbol."""
    if not isinstance(key, str) and not (is_sympy(key) and key.is_Symbol):
        raise InputError(f"a name must be text, which {shown(key)} is not")
    return canonical(str(key))
