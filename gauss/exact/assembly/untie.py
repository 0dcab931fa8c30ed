"""A family with its ties cut."""

from fractions import Fraction

import numpy as np

from gauss.exact.family import Family, Terms, fractions_of
from gauss.exact.members import LONGEST
from gauss.written.expressions.algebra import Expression, Monomial, parameters_of
from gauss.written.expressions.operations import renumbered
from gauss.written.expressions.ranges import Ranges
from gauss.written.values.places import place_name
from gauss.written.values.sources import Sources


def untied(family: Family, complex_shape: tuple[int, int] = (0, 0)) -> Family:
    """The family in which each entry has its own copy of every parameter that it shares, named "R1@A[1,2]".

    In the real form of a complex system of the given shape, the block that stands for one entry stays tied.
    """
    K, n, terms = len(family.names), family.shape[1] - complex_shape[1], family.terms
    row = terms.row - np.minimum((terms.row + 1) // 2, complex_shape[0])
    column = terms.column - np.minimum((terms.column + 1) // 2, complex_shape[1])
    places = row * (n + 1) + column
    if not family.monomials and not np.any((np.diff(terms.atom) == 0) & (np.diff(places) != 0)):
        return family
    inside = [sorted(parameters_of(Expression([(monomial, Fraction(1))]))) for monomial in family.monomials]
    listed = list(zip(terms.atom.tolist(), places.tolist(), strict=True))
    uses = sorted({(k, place) for atom, place in listed for k in ([atom] if atom < K else inside[atom - K])})
    copy = {use: index for index, use in enumerate(uses)}
    source = np.array([k for k, _ in uses], dtype=np.int64)
    shared = np.bincount(source, minlength=K) > 1
    names = [family.names[k] + (f"@{place_name(place, n)}" if shared[k] else "") for k, place in uses]
    monomials: dict[Monomial, int] = {}

    def atom_at(atom: int, place: int) -> int:
        if atom < K:
            return copy[atom, place]
        monomial = renumbered(family.monomials[atom - K], {k: copy[k, place] for k in inside[atom - K]})
        return monomials.setdefault(monomial, len(uses) + len(monomials))

    atoms = np.array([atom_at(*term) for term in listed], dtype=np.int64)
    order = np.argsort(atoms, kind="stable")
    terms = Terms(*(column[order] for column in terms._replace(atom=atoms)))
    sources = Sources(linearised=family.sources.linearised)
    return Family(family.constant, terms, tuple(monomials), names, family.lo[source], family.hi[source], sources)


def entrywise(family: Family) -> Family:
    """A family in which each entry that varies is one parameter, whose range holds all the values of that entry.

    The range is exact if the entry is linear in the parameters. Raises NoBoundError if an entry gets no finite range.
    """
    box = dict(enumerate(zip(fractions_of(family.lo), fractions_of(family.hi), strict=True)))
    ranges = Ranges(box, longest=LONGEST)
    lo = fractions_of(family.constant)
    hi = lo.copy()
    for atom, i, j, coefficient in zip(*(column.tolist() for column in family.terms), strict=True):
        span = box[atom] if atom in box else ranges.monomial(family.monomials[atom - len(box)])
        least, most = sorted(Fraction(coefficient) * end for end in span)
        lo[i, j] += least
        hi[i, j] += most
    varies = lo != hi
    rows, columns = np.nonzero(varies)
    terms = Terms(np.arange(len(rows)), rows, columns, np.ones(len(rows)))
    names = [place_name(place, family.shape[1]) for place in np.flatnonzero(varies).tolist()]
    constant = lo.copy()
    constant[varies] = Fraction(0)
    return Family(constant, terms, (), names, lo[varies], hi[varies])
