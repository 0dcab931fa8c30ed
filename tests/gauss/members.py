"""What a system means, in plain terms that tests can compare."""

from fractions import Fraction

import numpy as np

from gauss import System
from gauss.exact.members import instance
from gauss.exact.system import family_of, names_of


def ranges(system):
    family = family_of(system)
    return {name: (Fraction(lo), Fraction(hi)) for name, lo, hi in zip(family.names, family.lo, family.hi, strict=True)}


def member(system, values=None):
    """The rows of [A | b]. A parameter with no value stands at its lower end."""
    given = ranges(system)
    assert set(values or ()) <= set(given)
    point = [Fraction((values or {}).get(name, lo)) for name, (lo, _) in given.items()]
    return instance(family_of(system), point).tolist()


def meaning(system):
    """The names, the ranges, and the member at a point that tells the parameters apart."""
    box = ranges(system)
    point = {name: lo + (hi - lo) / (k + 3) for k, (name, (lo, hi)) in enumerate(sorted(box.items()))}
    return names_of(system), box, member(system, point)


def value(text, **values):
    """The value of an entry, read with each parameter free around its value."""
    near = {name: (Fraction(v), Fraction(v) + Fraction(1, 10**9)) for name, v in values.items()}
    return member(System([[text]], [0], parameters=near))[0][0]


def check_contract(system):
    """What the exact form promises to every method."""
    family = family_of(system)
    atom, row, column, coefficient = family.terms
    assert all(array.dtype == np.int64 for array in (atom, row, column))
    assert (np.diff(atom) >= 0).all() and all(coefficient != 0)
    assert len(set(zip(atom.tolist(), row.tolist(), column.tolist(), strict=True))) == len(atom)
    assert len(set(family.names)) == len(family.lo) == len(family.hi) and all(family.lo <= family.hi)
    assert all(0 <= k < len(family.names) + len(family.monomials) for k in atom)
    for array in (family.constant, coefficient, family.lo, family.hi):
        assert array.dtype == np.float64 or all(type(number) is Fraction for number in array.flat)
    assert len(names_of(system)) == family.shape[1]
