"""The proved hull of linear systems and least-squares fits whose data are tied intervals.

Every public name of `affine`, `gauss`, `pps` and `pps.exact` is here, and loads on first use. The pictures are in
`tiehull.plots`, which needs matplotlib.
"""

import importlib
from typing import TYPE_CHECKING, Any

import gauss  # noqa: F401  (first, since it says so if another distribution has taken the name `affine`)
from affine.lazy import lazy_exports

__version__ = "0.1.0"

if TYPE_CHECKING:
    from affine import *  # noqa: F403
    from gauss import *  # noqa: F403
    from pps import *  # noqa: F403
    from pps.exact import *  # noqa: F403

    from . import plots as plots
else:
    __all__, _export, __dir__ = lazy_exports(globals())

    def __getattr__(name: str) -> Any:
        # `plots` is in neither `__all__` nor `dir`, so that `import *` and `help` work without matplotlib.
        return importlib.import_module("tiehull.plots") if name == "plots" else _export(name)
