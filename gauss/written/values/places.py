"""Places in [A | b], numbered in row order from 0, and the names of their parameters."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from affine.errors import InputError
from gauss.common.limits import MAX_ENTRIES, MAX_SPARSE_UNKNOWNS, MAX_UNKNOWNS
from gauss.common.messages import count


def place_name(place: int, n: int) -> str:
    """The name of a place in a system of n unknowns."""
    i, j = divmod(int(place), n + 1)
    return f"b[{i + 1}]" if j == n else f"A[{i + 1},{j + 1}]"


def check_shape(m: int, n: int, sparse: bool = False) -> None:
    if m < 1 or n < 1:
        raise InputError("A is empty")
    if n > MAX_SPARSE_UNKNOWNS and sparse:
        raise InputError(f"there are {n:,} unknowns, past the limit of {MAX_SPARSE_UNKNOWNS:,} for a sparse system")
    if n > MAX_UNKNOWNS and not sparse:
        raise InputError(
            f"there are {n:,} unknowns, past the limit of {MAX_UNKNOWNS:,}; "
            "only the hull of a real sparse structure, by the energy bound, can have more"
        )
    if m * n > MAX_ENTRIES and not sparse:
        raise InputError(f"A has {m * n:,} entries, past the limit of {MAX_ENTRIES:,}")
    if m < n:
        raise InputError(f"{count(m, 'equation')} cannot determine {count(n, 'unknown')}; give at least as many")


class Names(Sequence[str]):
    """Some given names, then those of places, each made only when it is asked for."""

    def __init__(self, given: Sequence[str], places: NDArray[np.int64], n: int) -> None:
        self._given, self._places, self._n = given, places, n

    def replacing(self, count: int, given: Sequence[str]) -> "Names":
        """The same names, with these for the first `count` of the given ones."""
        return Names([*given, *self._given[count:]], self._places, self._n)

    def __len__(self) -> int:
        return len(self._given) + len(self._places)

    def __getitem__(self, index: Any) -> Any:
        k = range(len(self))[index]
        if isinstance(k, range):
            return [self[each] for each in k]
        return self._given[k] if k < len(self._given) else self._name(self._places[k - len(self._given)])

    def _name(self, place: int) -> str:
        return place_name(place, self._n)
