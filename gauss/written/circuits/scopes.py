"""The value of a formula, among the parameters and functions that its place can see."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import MAX_TEXT
from gauss.common.messages import at, count, unknown
from gauss.written.circuits.arithmetic import NAMES, apply, number, truth
from gauss.written.circuits.dialects import disagreement
from gauss.written.circuits.draws import RANDOM, Draws
from gauss.written.circuits.formulas import Tree, tree_of
from gauss.written.circuits.limits import MAX_NESTING, MAX_OPERATIONS
from gauss.written.circuits.numerals import number_of
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import PI, UNIT, size_of

_SPELLINGS = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "sign": "sgn", "ternary_fcn": "if"}
_ALLOWANCE = 200  # operations for each value that do not count, so that a long netlist is not taken to explode
_CALLS_RANDOM = re.compile(rf"\b(?:{'|'.join(RANDOM)}) ?\(", re.IGNORECASE)


@dataclass
class Definition:
    """A parameter or a function, as it was written."""

    name: str
    text: str
    place: str
    arguments: tuple[str, ...] = ()


@dataclass
class Scope:
    """The top level, a copy of a subcircuit or a call of a function. All keys are in lower case."""

    outer: Scope | None = None
    parameters: dict[str, Definition] = field(default_factory=dict)
    functions: dict[str, Definition] = field(default_factory=dict)
    values: dict[str, Expression] = field(default_factory=dict)  # these come before the parameters
    open: set[str] = field(default_factory=set)  # the parameters that are being worked out

    def chain(self) -> list[Scope]:
        return [self, *(self.outer.chain() if self.outer else [])]


class Evaluator:
    def __init__(self, dialect: str | None) -> None:
        self.dialect = dialect
        self.draws = Draws()
        self._owner = ""  # what a new draw is named after
        self._operations = 0
        self._depth = 0
        self._drawn: set[tuple[int, str]] = set()

    def value(self, text: str, scope: Scope, owner: str) -> Expression:
        self._operations -= _ALLOWANCE
        try:
            return self._value(text, scope, owner)
        except _TooDeepError:
            raise InputError(
                f"with its parameters and functions written out, {quoted(text)} passes a limit: "
                f"{MAX_NESTING} levels, {MAX_TEXT // 10:,} terms, or {MAX_OPERATIONS:,} operations"
            ) from None

    def _value(self, text: str, scope: Scope, owner: str) -> Expression:
        outer, self._owner = self._owner, owner
        value = self._of(tree_of(text, self.dialect), scope)
        self._owner = outer
        return self.draws.settled(value, owner, [])

    def _of(self, tree: Tree, scope: Scope) -> Expression:
        if tree.kind == "number":
            return number(number_of(tree.word, self.dialect))
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise _TooDeepError
        if tree.kind == "name":
            value = self._named(tree.word, scope)
        elif tree.kind == "call":
            value = self._called(tree, scope)
        elif tree.kind == "note":
            self.draws.note(tree.word)
            value = self._of(tree.branches[0], scope)
        else:
            value = self._of(tree.branches[0], scope)
            for operator, branch in zip(tree.word.split(), tree.branches[1:], strict=True):
                value = self._counted(self._operation(operator, value, self._of(branch, scope)))
        self._depth -= 1
        return self._counted(value)

    def _counted(self, value: Expression) -> Expression:
        size = size_of(value)
        self._operations += 1 + size // 8
        if self._operations > MAX_OPERATIONS or size > MAX_TEXT // 10:
            raise _TooDeepError
        return value

    def _operation(self, operator: str, left: Expression, right: Expression) -> Expression:
        if operator == "^":
            self.draws.note(f'"^" is an exclusive or in {self.dialect}; a power is written "**"')
        if operator != "**":
            return apply(operator, left, right)
        if self.dialect == "ngspice":
            return apply("pow", left if right.value is not None and right.value % 2 == 0 else apply("abs", left), right)
        negative = apply("sgn", self.draws.at_nominal(left)).value == -1
        if self.dialect is None and negative and (right.value is None or right.value % 2):
            raise disagreement('ngspice drops the sign of a negative base of "**" while the others keep it')
        return apply("pow", left, right)

    def _named(self, name: str, scope: Scope) -> Expression:
        key, circular = name.lower(), False
        for each in scope.chain():
            if key in each.values and isinstance(each, _Call) and each is not scope and self.dialect != "ngspice":
                if self.dialect is None:
                    raise disagreement(f"only in ngspice does a function see the argument {name} of its caller")
            elif key in each.values:
                return each.values[key]
            if key in each.parameters and key not in each.open:
                return self._parameter(key, each)
            circular |= key in each.open
        if circular:
            raise InputError(f"{quoted(name)} is defined in a circle")
        if key == "pi":
            return PI
        if key in ("time", "freq", "frequency", "hertz"):
            raise InputError(f"a value that depends on {quoted(name)} is not read")
        raise unknown("parameter", name, [each.name for s in scope.chain() for each in s.parameters.values()])

    def _parameter(self, key: str, scope: Scope) -> Expression:
        """ngspice draws anew at each use of a parameter that calls a random function, but not of one derived from it.

        For the other dialects every use draws anew, which holds the values that a shared draw would give.
        """
        definition, before = scope.parameters[key], len(self.draws.listed)
        scope.open.add(key)
        with at(f"{definition.name} ({definition.place})"):
            value = self._value(definition.text, scope, definition.name)
        scope.open.remove(key)
        drew = any(not draw.stepped for draw in self.draws.listed[before:])
        if not drew or (self.dialect == "ngspice" and not _CALLS_RANDOM.search(definition.text)):
            scope.values[key] = value
        elif (id(definition), key) in self._drawn:
            self.draws.note(f"each use of the random parameter {definition.name} varies on its own")
        self._drawn.add((id(definition), key))
        return value

    def _called(self, tree: Tree, scope: Scope) -> Expression:
        name = tree.word
        home = next((each for each in scope.chain() if name in each.functions), None)
        if home is None and _SPELLINGS.get(name, name) == "if" and len(tree.branches) == 3:
            holds = truth(self._of(tree.branches[0], scope))
            if holds is not None:  # the other branch need not be defined
                return self._of(tree.branches[1 if holds else 2], scope)
        if home is None and name in ("v", "i"):
            raise InputError("a value that depends on a voltage or a current is not linear")
        before = len(self.draws.listed)
        arguments = [self._of(branch, scope) for branch in tree.branches]
        if home is None:
            return self._built_in(name, arguments)
        if len(self.draws.listed) > before:
            self.draws.note(f"a random argument of {name} is one draw, though ngspice draws anew at each use of it")
        function = home.functions[name]
        if len(arguments) != len(function.arguments):
            raise InputError(f"{name} takes {count(len(function.arguments), 'argument')}, not {len(arguments)}")
        inner = _Call(scope, values=dict(zip(function.arguments, arguments, strict=True)))
        value = self._of(tree_of(function.text, self.dialect), inner)
        return self.draws.settled(value, self._owner, arguments if len(arguments) > 1 else [])

    def _built_in(self, name: str, arguments: list[Expression]) -> Expression:
        if name == "limit" and len(arguments) == 3:
            x, a, b = arguments
            return apply("max", apply("min", a, b), apply("min", x, apply("max", a, b)))
        if name in RANDOM:
            return self.draws.random(name, arguments, self._owner)
        if name == "wc" and len(arguments) in (2, 3):
            self.draws.note("the file does not define wc; wc(x, t, index) is read as x (1 ± t), one draw to an index")
            key = ("wc", arguments[2]) if arguments[2:] else None
            return apply("*", arguments[0], UNIT + self.draws.spread(f"{self._owner}_draw", arguments[1], key))
        if name == "pwr" and len(arguments) == 2:
            return apply("pow", apply("abs", arguments[0]), arguments[1])
        if name == "log" and self.dialect is None:
            raise disagreement('"log" has base 10 in Xyce and base e in the others')
        name = "log10" if name == "log" and self.dialect == "xyce" else _SPELLINGS.get(name, name)
        if name not in NAMES:
            raise unknown("function", name, [*NAMES, *RANDOM])
        return apply(name, *arguments)


class _Call(Scope):
    """The arguments of a function. Only in ngspice do the functions that it calls see them."""


class _TooDeepError(Exception):
    """A limit on formulas is passed. It is no InputError, so that it does not gather every place on its way up."""
