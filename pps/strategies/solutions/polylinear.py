"""Polylinear equations with interval coefficients, read from text."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from affine.errors import InputError
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.parser import FREE
from gauss.written.values.parameters import Parameters
from pps.strategies.solutions.equations import Equations, Solution
from pps.strategies.solutions.kernels.layout import ALONE


class Polylinear(Equations):
    """Each product of unknowns is a variable, which a row of its own defines from a shorter product."""

    def __init__(self, parameters: Parameters, texts: Sequence[str]) -> None:
        super().__init__(len(parameters.names))
        sums = [_read(parameters, text, f"equations[{i}]") for i, text in enumerate(texts, 1)]
        self.names, self._spans = parameters.names, parameters.ranges
        self._places = {k: k for k in range(self.n)}
        self._products: dict[tuple[int, ...], int] = {(): self.n}
        self._own: list[list[tuple[int, int, Fraction]]] = [[] for _ in sums]  # the term, its interval, its factor
        self.rows = [[] for _ in sums]
        uses = Counter(k for terms in sums for factors, _ in terms for k in factors)
        for row, own, terms in zip(self.rows[:], self._own, sums, strict=True):
            for factors, c in terms:
                lo = hi = c
                if (k := next((k for k in factors if k >= self.n and uses[k] == 1), None)) is not None:
                    own.append((len(row), k, c))
                    lo, hi = sorted(c * end for end in self._spans[k])
                row.append((self._product(tuple(self._place(j) for j in factors if j != k)), ALONE, lo, hi))
        self.stated = len(self.rows)

    def _place(self, k: int) -> int:
        if k not in self._places:
            self._places[k] = self.add_variable(*self._spans[k])
        return self._places[k]

    def _product(self, factors: tuple[int, ...]) -> int:
        if len(factors) == 1:
            return factors[0]
        if factors not in self._products:
            self.rows.append([(self._product(factors[:-1]), factors[-1], -1, -1)])
            ranges = [*self._spans[: self.n], *self.ranges]
            self._products[factors] = z = self.add_variable(*self.solved_for(len(self.rows) - 1, self.size, ranges))
            self.rows[-1].append((z, ALONE, 1, 1))
            self.implied.add(z)
        return self._products[factors]

    def witness(self, solution: Solution) -> list[Fraction]:
        z = solution.exact()
        values = [z[self._places[k]] if k in self._places else lo for k, (lo, _) in enumerate(self._spans)]
        for row, own in zip(self.rows, self._own, strict=False):
            ends = [sorted(Fraction(c) * z[u] for c in (lo, hi)) for u, _, lo, hi in row]
            least, most = (sum(side) for side in zip(*ends, strict=True)) if ends else (0, 0)
            share = least / (least - most) if least != most else 0
            for t, k, c in own:
                lo, hi = self._spans[k]
                values[k] = lo + (hi - lo) * Fraction(share if c * z[row[t][0]] >= 0 else 1 - share)
        return values


def _read(parameters: Parameters, text: str, place: str) -> list[tuple[list[int], Fraction]]:
    """The factors and the coefficient of each term."""
    (value,) = parameters.read([text], place, equation=True)
    terms = []
    for monomial, coefficient in value.get(FREE, Expression()).terms.items():
        factors = [factor for factor, power in monomial if isinstance(factor, int) and power == 1]
        if len(factors) < len(monomial):
            raise InputError(
                f"{place}: not a sum of products of different unknowns; multiply out the brackets, and write x*x as "
                "x*y with one more equation x = y"
            )
        terms.append((sorted(factors), coefficient))
    return terms
