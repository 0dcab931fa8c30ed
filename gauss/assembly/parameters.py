"""The parameters of a system that is being read: the named ones, then the intervals written inside expressions."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from affine.decimals import quoted
from affine.errors import InputError
from gauss.assembly.values import is_sympy, read_range
from gauss.expressions.algebra import Expression
from gauss.expressions.domain import Condition, Need, check
from gauss.expressions.parser import FREE, Linear, Scope, parse
from gauss.expressions.ranges import Span
from gauss.expressions.tokens import canonical, is_name, key_of
from gauss.messages import at


class Parameters:
    """Parameter k is called names[k] and lies in ranges[k]. Expressions see one that has a single value as a number."""

    def __init__(self, given: Any) -> None:
        self.names: list[str] = []
        self.ranges: list[Span] = []
        self.known: dict[str, Linear] = {}
        self._parsed: dict[
            tuple[str, bool], Linear
        ] = {}  # the texts that hold no interval; a stiffness matrix repeats them
        self._conditions: dict[tuple[Need, Expression], tuple[str, Condition]] = {}
        if given is not None and not isinstance(given, Mapping):
            raise InputError('parameters: give a table of names and ranges, such as R1 = "1000 ± 5%"')
        for key, value in (given or {}).items():
            name = name_of(key)
            with at("parameters"):
                self._check_new(name)
            with at(f"parameter {name}"):
                lo, hi = read_range(value)
            self.known[key_of(name)] = {FREE: Expression.of(len(self.names)) if lo < hi else Expression.number(lo)}
            self.names.append(name)
            self.ranges.append((lo, hi))

    def _check_new(self, name: str) -> None:
        if not is_name(name):
            raise InputError(f"{quoted(name)} is not a name; use letters, digits and underscores, with no digit first")
        if name == "pi":
            raise InputError('"pi" is the constant 3.14159...; choose another name')
        if key_of(name) in self.known:
            raise InputError(f"the name {quoted(name)} is given twice")

    def add_unknown(self, name: str, index: int) -> None:
        """Let later expressions refer to an unknown."""
        if key_of(name) in self.known:
            raise InputError(f"{quoted(name)} is the name of both a parameter and an unknown or output; rename one")
        self.known[key_of(name)] = {index: Expression.number(1)}
        self._parsed.clear()

    def read(self, parts: list[Span | str], place: str, *, equation: bool = False) -> list[Linear]:
        """The values of what stands at one place. Each interval there becomes a parameter, named after the place."""
        first = len(self.names)
        values, spans = self.preview(parts, place, first, equation=equation)
        self.names += [place] if len(spans) == 1 else [f"{place}#{k + 1}" for k in range(len(spans))]
        self.ranges += spans
        return values

    def preview(
        self, parts: list[Span | str], place: str, first: int, *, equation: bool = False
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
                before, value = len(spans), parse(text, Scope(self.known, interval, require), equation=equation)
                if len(spans) == before:
                    self._parsed[text, equation] = value
            return value

        with at(place):
            values = [parsed(part) if isinstance(part, str) else {FREE: interval(*part)} for part in parts]
        return values, spans

    def check_domains(self) -> None:
        """Prove all that was read defined on the whole box, once the ties have narrowed it."""
        for place, condition in self._conditions.values():
            with at(place):
                check(condition, self.ranges, self.names)


def name_of(key: Any) -> str:
    """A name, from text or a SymPy symbol."""
    if not isinstance(key, str) and not (is_sympy(key) and key.is_Symbol):
        raise InputError(f"a name must be text, which {quoted(str(key))} is not")
    return canonical(str(key))
