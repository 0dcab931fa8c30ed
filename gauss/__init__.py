"""Systems with tied parameters, and their one-pass enclosures.

Data flows through the folders in this order, and each imports only those before it: `common`, `written` (what users
write), `exact` (the system in rationals), `rounded` (its form for the kernels), `methods` and `questions`.
"""

from typing import TYPE_CHECKING

import affine

if not hasattr(affine, "TiehullError"):
    raise ImportError(
        f"the package 'affine' at {getattr(affine, '__file__', None)} is not tiehull's. The distribution 'affine', "
        "which rasterio uses, installs a package of the same name, so the two cannot share an environment: install "
        "tiehull in a virtual environment of its own"
    )

from affine.lazy import lazy_exports

if TYPE_CHECKING:
    from gauss.exact.points import Evidence as Evidence
    from gauss.exact.system import System as System
    from gauss.methods.eliminate import eliminate as eliminate
    from gauss.methods.enclose import enclose as enclose
    from gauss.methods.result import Enclosure as Enclosure
    from gauss.questions.answer import Answer as Answer
    from gauss.questions.inverse import Inverse as Inverse
    from gauss.questions.inverse import enclose_inverse as enclose_inverse
    from gauss.questions.membership import is_solution as is_solution
    from gauss.questions.regular import is_regular as is_regular
else:
    __all__, __getattr__, __dir__ = lazy_exports(globals())
