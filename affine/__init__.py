"""Numbers: intervals, noise symbols and interval-affine quantities."""

from typing import TYPE_CHECKING

from affine.lazy import lazy_exports

if TYPE_CHECKING:
    from affine.errors import FloatingPointModeError as FloatingPointModeError
    from affine.errors import InputError as InputError
    from affine.errors import PivotError as PivotError
    from affine.errors import TiehullError as TiehullError
    from affine.errors import UndecidedComparisonError as UndecidedComparisonError
    from affine.interval import Interval as Interval
    from affine.quantity import Quantity as Quantity
else:
    __all__, __getattr__, __dir__ = lazy_exports(globals())
