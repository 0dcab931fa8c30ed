"""The solution as formulas in the parameters."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from affine.errors import InputError
from gauss.common.text_tables import paragraphs, plain
from gauss.exact.family import Family
from gauss.exact.system import System, names_of, places_of
from pps.exact.algebra.cramer import lowest_terms, solve
from pps.exact.algebra.faces import face_of, written
from pps.exact.algebra.reals import UnsettledError
from pps.exact.bridge import ranges_of, symbols_for
from pps.exact.problem import posed, square_family
from pps.exact.process import Algebra, AlgebraError
from pps.exact.result import long_integers, text
from pps.options import Settings

MOST_UNKNOWNS, MOST_PARAMETERS, MOST_TERMS = 100, 40, 5_000
_MOST_PRODUCTS = 200_000


@dataclass(frozen=True)
class Solution:
    """`formulas` maps each unknown's name to a SymPy expression, which holds wherever the matrix has full rank.

    `parameters` maps each symbol to its sympy.Interval, and `symbols` each parameter's name to its symbol. Parameters
    that have only one value are replaced by it.
    """

    formulas: dict[str, Any]
    parameters: dict[Any, Any]
    symbols: dict[str, Any]

    def __getitem__(self, name: str) -> Any:
        return self.formulas[name]

    def __repr__(self) -> str:
        with long_integers():
            return f"Solution(formulas={self.formulas}, parameters={self.parameters}, symbols={self.symbols})"

    def __str__(self) -> str:
        with long_integers():
            return _solution_text(self)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        parameters = [
            {"name": name, "symbol": symbol.name, "range": [text(end) for end in self.parameters[symbol].args[:2]]}
            for name, symbol in self.symbols.items()
        ]
        unknowns = [{"name": name, "value": text(value)} for name, value in self.formulas.items()]
        return {"format": 1, "parameters": parameters, "unknowns": unknowns}


def solution(
    system: System, *, lstsq: bool = False, time_limit: float = 60.0, unknowns: Iterable[str] | str | None = None
) -> Solution:
    """Each unknown as a quotient in lowest terms. An entry's own parameter "A[1,2]" is the symbol A_1_2, or t if alone.

    The options are those of `pps.exact_hull`. Raises AlgebraError past the time limit, 100 equations, 40 parameters, or
    5,000 terms in all.
    """
    Settings(time_limit=time_limit)
    system = posed(system, lstsq)
    wanted = places_of(system, unknowns, "exact")
    if max(system.shape) > MOST_UNKNOWNS:
        raise _too_large(f"{max(system.shape):,} equations or unknowns, and the limit is {MOST_UNKNOWNS}")
    family = square_family(system)
    free = np.flatnonzero(family.lo != family.hi).tolist()
    if len(free) > MOST_PARAMETERS:
        raise _too_large(f"{len(free):,} parameters, and the limit is {MOST_PARAMETERS}")
    symbols = symbols_for([*family.names, *names_of(system)])[: len(family.names)]
    if len(free) == 1 and symbols[free[0]].name != family.names[free[0]] and "t" not in {*family.names, *wanted}:
        symbols[free[0]] = sympy.Symbol("t")
    with Algebra() as algebra:
        algebra.context = replace(family, names=())
        formulas, ended = algebra.run(time_limit, _formulas, list(wanted.values()), {k: symbols[k] for k in free})
    if not ended:
        raise AlgebraError("the time ran out before the formulas were found")
    ranges = ranges_of(family, symbols)
    return Solution(
        dict(zip(wanted, formulas, strict=True)),
        {symbols[k]: ranges[symbols[k]] for k in free},
        {family.names[k]: symbols[k] for k in free},
    )


def _solution_text(result: Solution) -> str:
    formulas = [f"{plain(name)} = {value}" for name, value in result.formulas.items()]
    ranges = []
    for name, symbol in result.symbols.items():
        span = result.parameters[symbol]
        ranges.append(f"    {symbol}{'' if symbol.name == name else f' = {name}'} in [{span.start}, {span.end}]")
    return paragraphs("\n".join(formulas), "\n".join(["where", *ranges]) if ranges else "")


def _too_large(reason: str) -> AlgebraError:
    return AlgebraError(f"too large for formulas: {reason}")


def _formulas(family: Family, wanted: list[int], symbols: dict[int, Any]) -> Iterator[list[Any]]:
    face = face_of(family, {k: Fraction(lo) for k, lo in enumerate(family.lo.tolist()) if k not in symbols})
    too_long = _too_large(f"they would pass the limit of {MOST_TERMS:,} terms, or take too long to expand")
    try:
        above, below = solve(face.ring, face.rows, wanted, _MOST_PRODUCTS)
    except UnsettledError:
        raise too_long from None
    if not below:
        raise InputError("the columns of the matrix are linearly dependent at all parameter values")
    if sum(len(top) + len(below) for top in above) > MOST_TERMS:
        raise too_long
    yield [written(face, *lowest_terms(top, below), symbols) for top in above]
