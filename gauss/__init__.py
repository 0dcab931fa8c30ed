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
    "Answer",
    "Enclosure",
    "Evidence",
    "Inverse",
    "System",
    "enclose",
    "enclose_inverse",
    "is_regular",
    "is_solution",
]

if TYPE_CHECKING:
    from gauss.exact.points import Evidence
    from gauss.exact.system import System
    from gauss.methods.enclose import enclose
    from gauss.methods.result import Enclosure
    from gauss.questions.answer import Answer
    from gauss.questions.inverse import Inverse, enclose_inverse
    from gauss.questions.membership import is_solution
    from gauss.questions.regular import is_regular
else:
    __getattr__, __dir__ = lazy_exports(
        globals(),
        {
            "Answer": "gauss.questions.answer",
            "Enclosure": "gauss.methods.result",
            "Evidence": "gauss.exact.points",
            "Inverse": "gauss.questions.inverse",
            "System": "gauss.exact.system",
            "enclose": "gauss.methods.enclose",
            "enclose_inverse": "gauss.questions.inverse",
            "is_regular": "gauss.questions.regular",
            "is_solution": "gauss.questions.membership",
        },
    )
