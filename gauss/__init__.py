"""Systems with tied parameters, and their one-pass enclosures."""

from typing import TYPE_CHECKING

import affine

if not hasattr(affine, "TiehullError"):
    raise ImportError(
        f"the package 'affine' at {getattr(affine, '__file__', None)} is not tiehull's. The distribution 'affine', "
        "which rasterio uses, installs a package of the same name, so the two cannot share an environment: install "
        "tiehull in a virtual environment of its own"
    )

from affine.lazy import lazy_exports

__all__ = [
    "Enclosure",
    "Evidence",
    "System",
    "enclose",
]

if TYPE_CHECKING:
    from gauss.enclosures.enclose import enclose
    from gauss.enclosures.result import Enclosure
    from gauss.points import Evidence
    from gauss.system import System
else:
    __getattr__, __dir__ = lazy_exports(
        globals(),
        {
            "Enclosure": "gauss.enclosures.result",
            "Evidence": "gauss.points",
            "System": "gauss.system",
            "enclose": "gauss.enclosures.enclose",
        },
    )
