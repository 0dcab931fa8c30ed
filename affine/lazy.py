"""Imports that wait for their first use, so that start-up does not pay for the compiler."""

import ast
import importlib
from collections.abc import Callable
from typing import Any


def lazy_exports(namespace: dict[str, Any]) -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """`__all__`, `__getattr__` and `__dir__` for a package, from its `globals()`.

    The public names are those that the package imports under `if TYPE_CHECKING:`, as `from module import name as name`
    or `from package import *`. So each is written once, in a form that type checkers read too.
    """
    homes = _homes(namespace["__spec__"].loader.get_source(namespace["__name__"]))

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")
        namespace[name] = getattr(importlib.import_module(homes[name]), name)
        return namespace[name]

    return sorted(homes), get, lambda: sorted({*namespace, *homes})


def _homes(source: str) -> dict[str, str]:
    """The module that each public name comes from."""
    blocks = (node for node in ast.parse(source).body if isinstance(node, ast.If))
    block = next(node for node in blocks if getattr(node.test, "id", None) == "TYPE_CHECKING")
    homes = {}
    for line in block.body:
        if isinstance(line, ast.ImportFrom) and line.module:
            names = [alias.name for alias in line.names]
            if names == ["*"]:
                names = importlib.import_module(line.module).__all__
            homes.update(dict.fromkeys(names, line.module))
    return homes


class LazyModule:
    """Stands for a module, and imports it when one of its names is first read."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        value = getattr(importlib.import_module(self._module), name)
        setattr(self, name, value)
        return value
