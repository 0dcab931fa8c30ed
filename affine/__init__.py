"""Numbers: intervals, noise symbols and interval-affine quantities."""

from typing import TYPE_CHECKING

from affine.errors import FloatingPointModeError, InputError, TiehullError, UndecidedComparisonError
from affine.lazy import lazy_exports

__all__ = ["FloatingPointModeError", "InputError", "Interval", "Quantity", "TiehullError", "UndecidedComparisonError"]

if TYPE_CHECKING:
    from affine.interval import Interval
    from affine.quantity import Quantity
else:
    __getattr__, __dir__ = lazy_exports(globals(), {"Interval": "affine.interval", "Quantity": "affine.quantity"})
