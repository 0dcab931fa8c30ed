"""Searches: the proved hull of a linear system or a least-squares fit."""

from typing import TYPE_CHECKING

from affine.lazy import lazy_exports

__all__ = [
    "Hull",
    "Unknown",
    "hull",
    "lstsq",
]

if TYPE_CHECKING:
    from pps.least_squares.solve import lstsq
    from pps.result import Hull, Unknown
    from pps.solve import hull
else:
    __getattr__, __dir__ = lazy_exports(
        globals(),
        {
            "Hull": "pps.result",
            "Unknown": "pps.result",
            "hull": "pps.solve",
            "lstsq": "pps.least_squares.solve",
        },
    )
