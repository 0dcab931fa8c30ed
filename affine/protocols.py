"""What NumPy and Fraction ask of a number that they do not know. Nothing here loads NumPy before NumPy calls it."""

import sys
from collections.abc import Callable
from fractions import Fraction
from types import FrameType
from typing import Any, TypeVar

from affine.operands import exact

_Self = TypeVar("_Self")

# On objects, NumPy would pick one operand by a comparison, or look for the method on the left operand alone.
_SYMMETRIC = {"minimum": "minimum", "fmin": "minimum", "maximum": "maximum", "fmax": "maximum", "hypot": "hypot"}


def _alias(name: str) -> Callable[[_Self], _Self]:
    def method(self: Any) -> Any:
        return getattr(self, name)()

    method.__doc__ = f"NumPy's name for `{name}`."
    return method


def _symmetric(name: str) -> Callable[[Any, Any], Any]:
    return lambda x, y: getattr(x, name)(y) if isinstance(x, NumPyScalar) else getattr(y, name)(x)


class NumPyScalar:
    """The base of Interval and Quantity. A ufunc on objects calls the method that has its own name."""

    __slots__ = ()

    arcsin = _alias("asin")
    arccos = _alias("acos")
    arctan = _alias("atan")
    deg2rad = _alias("radians")
    rad2deg = _alias("degrees")
    fabs = _alias("__abs__")
    conjugate = _alias("__pos__")  # np.var and np.std multiply by it

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        import numpy as np

        if any(isinstance(value, NumPyScalar) for value in (*options.get("out", ()), options.get("where"))):
            return NotImplemented
        if ufunc.__name__ in _SYMMETRIC:
            ufunc = np.frompyfunc(_symmetric(_SYMMETRIC[ufunc.__name__]), 2, 1)
        with np.errstate(all="ignore"):  # the kernels meet infinity and NaN on purpose
            return getattr(ufunc, method)(*map(_inert, inputs), **options)


def _inert(operand: Any) -> Any:
    """The operand in a shape that does not bring NumPy back to `__array_ufunc__`."""
    import numpy as np

    if isinstance(operand, NumPyScalar):
        return np.array(operand, dtype=object)
    if isinstance(operand, (np.generic, np.ndarray)) and operand.dtype.char in "gG":
        return np.frompyfunc(exact, 1, 1)(operand)  # a long double has no Python twin, and would stay NumPy's
    return operand


def unrounded_base(base: Any) -> Any:
    """The base of a power as its writer gave it.

    On older Pythons, `Fraction.__pow__` turns itself into a float for an exponent that it does not know, and only
    its frame still holds the exact number. The floats around that number include `base`, so a false match is sound.
    """
    frame: FrameType | None = sys._getframe()
    code = Fraction.__pow__.__code__
    while frame and isinstance(base, float):
        if frame.f_code is code and float(fraction := frame.f_locals[code.co_varnames[0]]) == base:
            return fraction
        frame = frame.f_back
    return base
