"""Many exact numbers at once, as whole numbers over a denominator."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Wholes = NDArray[Any]  # dtype int64, or object with Python's integers

_ROOMY = 2**62  # the sum of two numbers below it fits int64
_LONGEST_SHARED = 2**256  # a common denominator; past it, each number keeps its own


def wholes(values: Any) -> Wholes:
    """Python's integers, in int64 if they all fit."""
    if isinstance(values, int):
        return np.array(values, dtype=np.int64 if abs(values) < _ROOMY else object)
    array = np.array(values, dtype=object)
    return array.astype(np.int64) if largest(array) < _ROOMY else array


def largest(values: Wholes) -> int:
    if not values.ndim:
        return abs(int(values))
    return max(int(values.max(initial=0)), -int(values.min(initial=0)))


def _product(a: Wholes, b: Wholes) -> Wholes:
    """Exact, and below _ROOMY if it is in int64."""
    if object not in (a.dtype, b.dtype) and largest(a) * largest(b) < _ROOMY:
        return np.asarray(a * b)
    return np.asarray(a.astype(object) * b.astype(object), dtype=object)


class Ratios(np.lib.mixins.NDArrayOperatorsMixin):
    """The numbers p / q, not reduced. q is positive, and is one for all or has the shape of p.

    The methods here work on whole arrays. For all else, it stands for the array of its Fractions, which is then made.
    """

    dtype = np.dtype(object)

    def __init__(self, p: Wholes, q: Wholes | int = 1) -> None:
        self.p = p
        self.q = wholes(q) if isinstance(q, int) else q

    @staticmethod
    def number(value: Fraction | int) -> "Ratios":
        return Ratios(wholes(value.numerator), value.denominator)

    @staticmethod
    def of(values: Sequence[Fraction]) -> "Ratios":
        shared = 1
        for denominator in {value.denominator for value in values}:
            shared = math.lcm(shared, denominator)
            if shared > _LONGEST_SHARED:
                return Ratios(wholes([v.numerator for v in values]), wholes([v.denominator for v in values]))
        return Ratios(wholes([value.numerator * (shared // value.denominator) for value in values]), shared)

    @staticmethod
    def scaled(p: Wholes, base: int, exponents: Wholes) -> "Ratios":
        """p times base^exponents."""
        least = int(exponents.min(initial=0))
        powers = wholes([base**k for k in range(int(exponents.max(initial=least)) - least + 1)])
        return Ratios(_product(p, powers[exponents - least]), base**-least)

    @staticmethod
    def joined(parts: Sequence["Ratios"], join: Any = np.concatenate) -> "Ratios":
        """By a function of NumPy that joins arrays. They share one denominator if floats can then hold all."""
        if not any(part.q.ndim for part in parts):
            shared = math.lcm(*(int(part.q) for part in parts))
            factors = [shared // int(part.q) for part in parts]
            if all(max(largest(part.p) * k, shared) < 2**53 for part, k in zip(parts, factors, strict=True)):
                return Ratios(join([part.p * k for part, k in zip(parts, factors, strict=True)]), shared)
        return Ratios(join([part.p for part in parts]), join([part.denominators for part in parts]))

    @property
    def denominators(self) -> Wholes:
        return np.broadcast_to(self.q, self.p.shape)

    def plus(self, other: "Ratios") -> "Ratios":
        mine, theirs = other.q, self.q  # the factors that make the denominators equal
        if not self.q.ndim and not other.q.ndim:
            common = math.gcd(int(self.q), int(other.q))
            mine, theirs = wholes(int(other.q) // common), wholes(int(self.q) // common)
        return Ratios(_product(self.p, mine) + _product(other.p, theirs), _product(self.q, mine))

    def minus(self, other: "Ratios") -> "Ratios":
        return self.plus(Ratios(np.asarray(-other.p, dtype=other.p.dtype), other.q))

    def times(self, other: "Ratios") -> "Ratios":
        return Ratios(_product(self.p, other.p), _product(self.q, other.q))

    def magnitudes(self) -> "Ratios":
        return Ratios(np.abs(self.p), self.q)

    def where(self, kept: NDArray[np.bool_]) -> "Ratios":
        """With zeros in the other places."""
        return Ratios(np.where(kept, self.p, 0), self.q) if kept.any() else Ratios(np.zeros(self.shape, np.int64))

    def approx_floats(self) -> NDArray[np.float64]:
        return np.asarray(self.p / self.q, dtype=np.float64)

    def __ne__(self, other: Any) -> Any:
        if not isinstance(other, Ratios):
            return self.fractions != other
        return self.p != other.p if np.array_equal(self.q, other.q) else self.minus(other).p != 0

    @property
    def shape(self) -> tuple[int, ...]:
        return self.p.shape

    @property
    def size(self) -> int:
        return self.p.size

    @property
    def T(self) -> "Ratios":
        return Ratios(self.p.T, self.q.T)

    def __len__(self) -> int:
        return len(self.p)

    def __getitem__(self, index: Any) -> Any:
        p, q = self.p[index], self.q[index] if self.q.ndim else self.q
        return Ratios(p, q) if np.ndim(p) else Fraction(int(p), int(q))

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    @cached_property
    def fractions(self) -> NDArray[Any]:
        values = map(Fraction, self.p.ravel().tolist(), self.denominators.ravel().tolist())
        return np.fromiter(values, object, self.size).reshape(self.shape)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self.fractions.astype(dtype or object, copy=bool(copy))

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        arrays = (each.fractions if isinstance(each, Ratios) else each for each in inputs)
        return getattr(ufunc, method)(*arrays, **options)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        return getattr(self.fractions, name)
