"""Draws: the independent things that vary in a netlist. Each tolerance is one, and so is each stepped name."""

from dataclasses import dataclass
from fractions import Fraction

from affine.errors import InputError
from gauss.common.messages import warn
from gauss.written.circuits.arithmetic import apply, number, substituted
from gauss.written.expressions.algebra import Call, Expression, Factor, parameters_of
from gauss.written.expressions.operations import UNIT, ZERO, total

SIGMAS = 3  # of a Gaussian that states none
# By name, the numbers of arguments. With three arguments, limit is a clamp.
RANDOM = {"mc": (2,), "flat": (1,), "unif": (2,), "aunif": (2,), "gauss": (1, 2, 3), "agauss": (2, 3), "limit": (2,)}


@dataclass
class Draw:
    name: str  # if it needs one of its own
    lo: Fraction
    hi: Fraction
    nominal: Fraction
    stepped: bool = False


class Draws:
    """In an expression, parameter k is `listed[k]`."""

    def __init__(self) -> None:
        self.listed: list[Draw] = []
        self._shared: dict[object, Expression] = {}
        self._notes: set[str] = set()

    def note(self, message: str) -> None:
        """Say it once, however many parts it holds for."""
        if message not in self._notes:
            self._notes.add(message)
            warn(message)

    def add(self, draw: Draw, key: object = None) -> Expression:
        """All draws of one key are the first of them."""
        if draw.lo == draw.hi:
            return number(draw.lo)
        if key not in self._shared:
            self.listed.append(draw)
            if key is None:
                return Expression.of(len(self.listed) - 1)
            self._shared[key] = Expression.of(len(self.listed) - 1)
        return self._shared[key]

    def spread(self, name: str, radius: Expression, key: object = None) -> Expression:
        """Any value from -radius to radius."""
        return apply("*", radius, self.add(Draw(name, Fraction(-1), Fraction(1), Fraction(0)), key))

    def step(self, name: str, values: list[Fraction]) -> Expression:
        return self.add(Draw(name, min(values), max(values), values[0], stepped=True))

    def at_nominal(self, value: Expression, *, keep_steps: bool = False) -> Expression:
        fixed = [k for k in parameters_of(value) if not (keep_steps and self.listed[k].stepped)]
        return substituted(value, {k: number(self.listed[k].nominal) for k in fixed}) if fixed else value

    def random(self, function: str, arguments: list[Expression], name: str) -> Expression:
        """A call of one of RANDOM."""
        if len(arguments) not in RANDOM[function]:
            raise InputError(f"{function} cannot take {len(arguments)} arguments")
        centre, radius = (ZERO, arguments[0]) if len(arguments) == 1 else arguments[:2]
        if function.endswith("gauss") and len(arguments) == 3:
            self.note(f"a Gaussian has no bound; {function} is cut off at the number of sigmas that it states")
        elif function.endswith("gauss"):
            self.note(f"a Gaussian has no bound; {function} is cut off at {SIGMAS} sigmas")
            radius = radius * number(SIGMAS)
        if function == "limit":
            self.note("limit gives one of two values; all between them count too")
        name = f"{name}_draw"
        if function in ("mc", "unif", "gauss") and len(arguments) > 1:
            return apply("*", centre, UNIT + self.spread(name, radius))
        return centre + self.spread(name, radius)

    def settled(self, value: Expression, name: str, nominals: list[Expression]) -> Expression:
        """The value with a range for each choice among numbers that an `if` or a `table` makes as something varies.

        Choices that are alike but for their scale move together. One is nominal at its middle if that is among
        `nominals`, and else where all draws are.
        """

        def inside(factor: Factor) -> Expression:
            whole = factor if isinstance(factor, Expression) else Expression.of(factor)
            if isinstance(factor, Expression):
                return self.settled(factor, name, nominals)
            if isinstance(factor, Call) and factor.function in ("if", "table"):
                return self._choice(whole, name, nominals)
            return whole

        if all(isinstance(factor, int) for monomial in value.terms for factor, _ in monomial):
            return value
        terms = []
        for monomial, coefficient in value.terms.items():
            terms.append(number(coefficient))
            for factor, k in monomial:
                terms[-1] = apply("*", terms[-1], inside(factor) ** k)
        return total(terms)

    def _choice(self, choice: Expression, name: str, nominals: list[Expression]) -> Expression:
        conditions, ends = _branches(choice)
        values = [value for end in ends if (value := end.value) is not None]
        if len(values) < len(ends):
            return choice
        middle, radius = (max(values) + min(values)) / 2, (max(values) - min(values)) / 2
        if not radius:
            return number(middle)
        self.note("where a run chooses among some values, all between the least and the greatest count")
        stepped = number(middle) not in nominals
        first = self.at_nominal(choice).value if stepped else middle
        nominal = Fraction(0) if first is None else (first - middle) / radius
        draw = Draw(f"{name}_draw", Fraction(-1), Fraction(1), nominal, stepped)
        key = (*conditions, *((value - middle) / radius for value in values))
        return number(middle) + number(radius) * self.add(draw, key)


def _branches(value: Expression) -> tuple[list[object], list[Expression]]:
    """What steers a choice, with None for each of its ends, and those ends."""
    factor = next((factor for monomial in value.terms for factor, _ in monomial), None)
    if not isinstance(factor, Call) or factor.function not in ("if", "table") or value != Expression.of(factor):
        return [None], [value]
    first, *others = factor.arguments
    conditions: list[object] = [first] if factor.function == "if" else [first, *others[::2]]
    ends = []
    for branch in others if factor.function == "if" else others[1::2]:
        inner, more = _branches(branch)
        conditions += inner
        ends += more
    return conditions, ends
