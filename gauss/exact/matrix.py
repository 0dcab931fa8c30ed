"""The matrix of a family, without its right-hand side, and whether it is symmetric."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from affine.errors import InputError
from gauss.common.messages import option
from gauss.exact.assembly.mass import in_mass
from gauss.exact.family import Family, Terms
from gauss.written.expressions.algebra import Expression, parameters_of
from gauss.written.values.places import place_name

Entries = dict[tuple[int, int], Fraction]  # of a matrix, by row and column; none is zero
Form = dict[int, Fraction]  # an entry: the coefficient of each atom, with the constant under CONSTANT
CONSTANT = -1


def block(family: Family, rows: range, n: int, with_b: bool = False) -> Family:
    """These rows of the first n columns, with their b or with zeros. Monomials that they do not hold are dropped."""
    atom, row, column, coefficient = family.terms
    count, last = len(family.lo), family.shape[1]
    kept = (row >= rows.start) & (row < rows.stop) & ((column < n) | ((column == last) & with_b))
    used = np.unique(atom[kept & (atom >= count)])
    atoms = np.where(atom[kept] < count, atom[kept], count + np.searchsorted(used, atom[kept]))
    constant = family.constant[rows.start : rows.stop][:, [*range(n), last]]
    if not with_b:
        constant[:, n] = Fraction(0)
    terms = Terms(atoms, row[kept] - rows.start, np.minimum(column[kept], n), coefficient[kept])
    monomials = tuple(family.monomials[t - count] for t in used.tolist())
    return replace(family, constant=constant, terms=terms, monomials=monomials)


def forms_of(family: Family) -> dict[tuple[int, int], Form]:
    """Each entry of [A | b] that is not zero. A parameter that cannot vary counts as a constant."""
    places = zip(*(index.tolist() for index in np.nonzero(family.constant)), strict=True)
    forms = {(i, j): {CONSTANT: Fraction(family.constant[i, j])} for i, j in places}
    for t, i, j, coefficient in zip(*(column.tolist() for column in family.terms), strict=True):
        form = forms.setdefault((i, j), {})
        if t < len(family.lo) and family.lo[t] == family.hi[t]:
            form[CONSTANT] = form.get(CONSTANT, 0) + Fraction(coefficient) * Fraction(family.lo[t])
        else:
            form[t] = Fraction(coefficient)
    return {place: {t: value for t, value in form.items() if value} for place, form in forms.items()}


def parameters_in(family: Family, atom: int) -> set[int]:
    count = len(family.lo)
    return {atom} if atom < count else parameters_of(Expression([(family.monomials[atom - count], Fraction(1))]))


def check_symmetric(family: Family) -> None:
    """Of A, and of M if that has the rows below."""
    n, forms = family.shape[1], forms_of(family)
    mirrors = {(i, j): (i - i % n + j, i % n) for i, j in forms}
    pairs = sorted({tuple(sorted(pair)) for pair in mirrors.items() if forms[pair[0]] != forms.get(pair[1], {})})
    if not pairs:
        return
    first, second = (in_mass(place_name(i * (n + 1) + j, n), n) for i, j in pairs[0])
    if all(_could_be_tied(family, *(forms.get(place, {}) for place in pair)) for pair in pairs):
        cause = f"{first} and {second} vary on their own; to make them one, give {option('ties', 'symmetric')}"
    elif any("@" in name for name in family.names):
        cause = f"{first} and {second} vary on their own once the ties are dropped"
    else:
        cause = f"{first} and {second} differ; write them alike, with the same named parameters"
    raise InputError(f"eigenvalues need a symmetric matrix, but {cause}")


def _could_be_tied(family: Family, first: Form, second: Form) -> bool:
    """Whether both are numbers or intervals that were written in their places, and have a value in common."""
    spans = []
    for form in (first, second):
        t = next(iter(form), CONSTANT)
        if len(form) > 1 or t >= len(family.lo):
            return False
        if t == CONSTANT:
            spans.append((form.get(t, 0),) * 2)
        elif form[t] == 1 and family.names[t].startswith(("A[", "M[")) and "@" not in family.names[t]:
            spans.append((family.lo[t], family.hi[t]))
        else:
            return False
    return bool(max(lo for lo, _ in spans) <= min(hi for _, hi in spans))
