"""Optional dependencies."""

import importlib
from typing import Any

from affine.errors import TiehullError


class MissingExtraError(TiehullError, ImportError):
    """A feature needs a package that is not installed."""


def require(module: str, extra: str, feature: str) -> Any:
    """Import a module that comes with one of the distribution's extras."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f'{feature} needs {package}; install it with: pip install "tiehull[{extra}]"'
        ) from error
