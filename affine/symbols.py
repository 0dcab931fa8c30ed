"""Noise symbols: their numbers in this process, their names, and who they are in every other process.

The kernels know a symbol by a serial number, even for an input and odd for an error, and a new one is above all others.
An error of mere rounding has a number of the form 4 k + 1.
Outside the process it is known by its origin, a random key of the process that made it, and its serial number there.
"""

import bisect
import itertools
import os
import threading
import uuid
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

_serials = itertools.count(2, 2)
_names: dict[int, str] = {}
_scales: dict[int, "Scale"] = {}
# A forked process inherits symbols. Those from _starts[i] up to the next start have the origin _origins[i].
_starts, _origins = [0], [uuid.uuid4().hex]
_visitors: dict[int, "Symbol"] = {}  # symbols from other processes, by their serial numbers here
_visitor_serials: dict["Symbol", int] = {}
_lock = threading.Lock()


class Scale(NamedTuple):
    """The input whose symbol is e has the value centre + radius * e, which lies between the exact `lo` and `hi`."""

    centre: float
    radius: float
    lo: float | Fraction
    hi: float | Fraction


@dataclass(frozen=True)
class Symbol:
    """An unknown number in [-1, 1]. Quantities that hold the same symbol are tied. Equal names do not make a tie."""

    origin: str = field(repr=False)
    serial: int
    name: str | None = field(compare=False)
    scale: Scale | None = field(default=None, repr=False, compare=False)

    @property
    def is_error(self) -> bool:
        """Whether it stands for errors of rounding and linearisation, or for merged symbols, and not for an input."""
        return self.serial % 2 == 1

    @property
    def is_rounding(self) -> bool:
        """Whether it stands for the rounding errors of a linear step."""
        return self.serial % 4 == 1

    def __str__(self) -> str:
        return self.name or f"{'error' if self.is_error else 'input'} {self.serial // 2}"


def new_input(name: str | None) -> float:
    serial = next(_serials)
    if name is not None:
        _names[serial] = name
    return float(serial)


def set_scale(serial: float, scale: Scale) -> None:
    _scales[int(serial)] = scale


def new_error(rounding: bool = False) -> float:
    serial = next(_serials)
    while (serial % 4 == 0) != rounding:
        serial = next(_serials)
    return serial + 1.0


def symbol_of(serial: int) -> Symbol:
    origin = _origins[bisect.bisect(_starts, serial) - 1]
    return _visitors.get(serial) or Symbol(origin, serial, _names.get(serial), _scales.get(serial))


def serial_of(symbol: Symbol) -> int:
    """The symbol's number in this process. One from elsewhere gets a number when it is first seen."""
    if _origins[bisect.bisect(_starts, symbol.serial) - 1] == symbol.origin:
        return symbol.serial
    with _lock:
        if symbol not in _visitor_serials:
            serial = next(_serials) + symbol.is_error
            _visitors[serial] = symbol
            _visitor_serials[symbol] = serial
        return _visitor_serials[symbol]


def _after_fork() -> None:
    global _lock
    _lock = threading.Lock()
    _starts.append(next(_serials))
    _origins.append(uuid.uuid4().hex)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
