"""Text to exact expressions. Only an output may be nonlinear in the unknowns. Nothing is ever executed."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeVar

from affine.decimals import PREFIXES, parse_number, quoted
from affine.errors import InputError
from gauss.common.limits import MAX_DEPTH
from gauss.common.messages import at, unknown, warn
from gauss.written.expressions.algebra import Call, Expression, Factor, parameters_of
from gauss.written.expressions.calls import FUNCTIONS, LINEAR, SPELLINGS, applied, check_count
from gauss.written.expressions.domain import Condition, Need
from gauss.written.expressions.imaginary import IMAGINARY_UNIT, holds_unit, parts, squared_modulus
from gauss.written.expressions.numerals import read_literal
from gauss.written.expressions.operations import DEGREE, PI, call, integer_power, product, total
from gauss.written.expressions.tokens import Token, canonical, key_of, tokens_of

FREE = -1
NONLINEAR = -2  # in an output, the key of all that is not linear; see `Scope.form`
Linear = dict[int, Expression]  # the coefficient of each unknown, by its index, and at FREE the term without one

_T = TypeVar("_T")
_MOST_ROOTS = 4  # x^(k/16) is a power of nested square roots, which algebra can work with
_DEGREES = ("°", "º", "deg", "degree", "degrees")


class Scope(NamedTuple):
    """What an expression can refer to, and where it reports."""

    names: dict[str, Linear]  # by key_of
    interval: Callable[[Fraction, Fraction], Expression]  # makes the parameter for an interval written in the text
    require: Callable[[Condition], None]  # takes what must hold for the text to be defined, inner parts first
    imaginary: bool = False  # whether numbers such as 2j are allowed
    # For an output, whose unknowns are real: makes one expression of a value, with negative integers for linear forms.
    form: Callable[[Linear], Expression] | None = None


def holds_unknown(factor: Factor) -> bool:
    """Whether some of it came from `Scope.form`."""
    return min(parameters_of(factor), default=0) < 0


def parse(text: str, scope: Scope, *, equation: bool = False) -> Linear:
    """The value of an expression; of an equation, its left side less its right."""
    parser = _Parser(canonical(text), scope)
    value = parser.sum()
    if equation:
        if parser.next.kind == "end":
            raise InputError(f'{quoted(parser.text)} is not an equation: it has no "="')
        parser.expect("=")
        value = _sum([value, _negated(parser.sum())])
    parser.expect("end")
    return value


class _Parser:
    """Recursive descent, with the precedence of Python."""

    def __init__(self, text: str, scope: Scope) -> None:
        self.text, self.scope = text, scope
        self.tokens = tokens_of(text)
        self.position = self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def since(self, first: Token) -> str:
        return self.text[first.start : self.tokens[self.position - 1].end]

    def expect(self, kind: str) -> None:
        if self.next.kind != kind:
            raise self.unexpected('")"' if kind == ")" else "an operator")
        self.take()

    def unexpected(self, wanted: str) -> InputError:
        token = self.next
        if token.kind == "end":
            return InputError(f"{quoted(self.text)} ends where {wanted} should follow" if self.text else "it is empty")
        hint = '; write "*" for a product' if token.kind in ("name", "(", "interval") else ""
        if token.kind == ",":
            hint = "; in an expression, write numbers with a decimal point and no thousands separator"
        if token.text in PREFIXES and self.tokens[self.position - 1].kind == "number":
            hint += "; SI prefixes are read in the values of parameters only"
        if token.text == "i" and self.tokens[self.position - 1].kind == "number":
            hint += ', or "j" for an imaginary number, as in "2j"'
        word = self.text[token.start : token.end]
        return InputError(f"unexpected {quoted(word)} at character {token.start + 1} of {quoted(self.text)}{hint}")

    def limited(self, first: Token, work: Callable[[], _T]) -> _T:
        """Do the work, and name the text since `first` if it passes a limit."""
        try:
            return work()
        except InputError:
            with at(quoted(self.since(first))):
                raise

    def sum(self) -> Linear:
        first, summands = self.next, [self.term()]
        while self.next.kind in ("+", "-"):
            summands.append(self.term())
        return summands[0] if len(summands) == 1 else self.limited(first, lambda: _sum(summands))

    def term(self) -> Linear:
        negative = self.signs()
        first, factors = self.next, [self.power()]
        divisors: list[tuple[Linear, str]] = []  # those that hold an unknown, with their text
        while self.next.kind in ("*", "/"):
            divide, start = self.take().kind == "/", self.next
            negative ^= self.signs()
            factor = self.power()
            if not divide:
                factors.append(factor)
            elif _has_unknown(factor):
                divisors.append((factor, self.since(start)))
            else:
                factors.append({FREE: self.raised(factor[FREE], -1, self.since(start), first)})
        linear = [factor for factor in factors if _has_unknown(factor)]
        scales = [factor[FREE] for factor in factors if not _has_unknown(factor)]
        if divisors or len(linear) > 1:
            scales += [self.whole(factor, first) for factor in linear]
            scales += [self.raised(self.whole(factor, first), -1, text, first) for factor, text in divisors]
            value = {NONLINEAR: self.limited(first, lambda: product(scales))}
        elif linear:
            value = self.limited(first, lambda: {j: product([c, *scales]) for j, c in linear[0].items()})
        else:
            value = {FREE: self.limited(first, lambda: product(scales))}
        return _negated(value) if negative else value

    def signs(self) -> bool:
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        return negative

    def power(self) -> Linear:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError(f"{quoted(self.text)} is nested more than {MAX_DEPTH} deep, which is the limit")
        first, value = self.next, self.marked()
        if self.next.kind == "^":
            base = self.since(first)
            self.take()
            negative, exponent = self.signs(), self.power()
            u, v = self.whole(value, first), self.whole(exponent, first)
            value = {_key_for([value, exponent]): self.real_power(u, -v if negative else v, base, first)}
        self.depth -= 1
        return value

    def marked(self) -> Linear:
        """An atom with its sign of degrees and its superscript, which bind more tightly than any operator."""
        first, value = self.next, self.atom()
        if self.next.text in _DEGREES:
            self.take()
            value = self.limited(first, lambda: {j: product([c, DEGREE]) for j, c in value.items()})
        if self.next.kind != "raised":
            return value
        base = self.since(first)
        exponent = int(parse_number(self.take().text))
        return {_key_for([value]): self.raised(self.whole(value, first), exponent, base, first)}

    def whole(self, value: Linear, first: Token) -> Expression:
        """The value as an operand of something that is not linear."""
        if not _has_unknown(value):
            return value[FREE]
        if not (form := self.scope.form):
            raise InputError(f"the term {quoted(self.since(first))} is not linear in the unknowns")
        return self.limited(first, lambda: form(value))

    def real(self, value: Expression, first: Token) -> Expression:
        """An operand of a power that is not whole."""
        re, im = self.limited(first, lambda: parts(value))
        if im.terms:
            raise InputError(f"{quoted(self.since(first))}: a complex power needs a whole number for its exponent")
        return re

    def real_power(self, base: Expression, exponent: Expression, text: str, first: Token) -> Expression:
        exponent = self.real(exponent, first)
        value = exponent.value
        if value is None or value.denominator > 1:
            base = self.real(base, first)
        if value is None or 2**_MOST_ROOTS % value.denominator:
            self.scope.require(Condition(Need.REAL_POWER, Expression.of(Call("pow", (base, exponent))), quoted(text)))
            return call("pow", base, exponent)
        if value.denominator > 1:
            need = Need.POSITIVE if value < 0 else Need.NOT_NEGATIVE
            self.scope.require(Condition(need, base, f"the base {quoted(text)} of a real power"))
        for _ in range(value.denominator.bit_length() - 1):
            base = call("sqrt", base)
        return self.raised(base, value.numerator, text, first)

    def raised(self, base: Expression, exponent: int, text: str, first: Token) -> Expression:
        size = base  # which is zero where the base is
        if exponent < 0 and holds_unit(base):
            size = self.limited(first, lambda: squared_modulus(base))
        if exponent < 0 and not size.terms:
            raise InputError(f"the denominator {quoted(text)} is zero")
        if exponent == -1 and (number := base.value):
            return Expression.number(1 / number)
        if exponent < 0:
            self.scope.require(Condition(Need.NOT_ZERO, size, f"the denominator {quoted(text)}"))
        return self.limited(first, lambda: integer_power(base, exponent))

    def atom(self) -> Linear:
        if self.next.kind not in ("number", "imaginary", "interval", "name", "("):
            raise self.unexpected('a number, a name or "("')
        token = self.take()
        if token.kind == "number":
            return {FREE: Expression.number(parse_number(token.text))}
        if token.kind == "imaginary":
            if not self.scope.imaginary:
                raise InputError(f"{quoted(token.text)} is not real; only a system and its outputs may be complex")
            return {FREE: product([Expression.number(parse_number(token.text[:-1])), IMAGINARY_UNIT])}
        if token.kind == "interval":
            return {FREE: self.scope.interval(*read_literal(token.text.strip("()")))}
        if token.kind == "name":
            return self.named(token)
        value = self.sum()
        self.expect(")")
        return value

    def named(self, token: Token) -> Linear:
        key, names = key_of(token.text), self.scope.names
        if self.next.kind == "(" and (key not in names or key in FUNCTIONS):
            return self.function(token)
        if key in names:
            return names[key]
        if key.lower() == "pi" or key == "π":
            return {FREE: PI}
        if key.lower() in ("nan", "inf", "infinity"):
            raise InputError(f"{quoted(token.text)} is not a finite number")
        if key in FUNCTIONS:
            raise InputError(f'{quoted(key)} is a function, and no parameter; write "{key}(u)", or "{key}(u)^2"')
        raise unknown("name", token.text, names, "names" if any(map(_has_unknown, names.values())) else "parameters")

    def function(self, token: Token) -> Linear:
        name = SPELLINGS.get(token.text.lower(), token.text.lower())
        if name == "lg":  # the nearest name, log, has another base
            raise InputError(f'the base of {quoted(token.text)} may be 10 or 2; write "log10" or "log2"')
        if name not in FUNCTIONS:
            raise unknown("function", token.text, FUNCTIONS)
        self.take()
        first, arguments, commas = self.next, [self.sum()], []
        while self.next.kind == ",":
            commas.append(self.take().start)
            arguments.append(self.sum())
        text = self.since(first)
        self.expect(")")
        in_number = any((self.text[k - 1] + self.text[k + 1]).isdigit() for k in commas)
        self.limited(token, lambda: check_count(name, len(arguments), in_number))
        if in_number and len(arguments) > 2:
            warn(f"in {quoted(self.since(token))} each comma parts two arguments; none is read as part of a number")
        if name in LINEAR and self.scope.form:
            return self.limited(token, lambda: {j: LINEAR[name](c) for j, c in arguments[0].items()})
        values = [self.whole(argument, token) for argument in arguments]
        return {_key_for(arguments): self.limited(token, lambda: applied(name, values, text, self.scope.require))}


def _key_for(operands: list[Linear]) -> int:
    """Of what a nonlinear operation makes of them."""
    return NONLINEAR if any(map(_has_unknown, operands)) else FREE


def _has_unknown(value: Linear) -> bool:
    return len(value) > 1 or FREE not in value


def _negated(value: Linear) -> Linear:
    return {j: -coefficient for j, coefficient in value.items()}


def _sum(summands: list[Linear]) -> Linear:
    parts: dict[int, list[Expression]] = {}
    for summand in summands:
        for j, coefficient in summand.items():
            parts.setdefault(j, []).append(coefficient)
    return {j: total(coefficients) for j, coefficients in parts.items()}
