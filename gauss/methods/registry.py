"""The enclosure methods by name. A method's module is imported on first use, so this one loads no compiler."""

import functools
import importlib
from typing import Any

from affine.clock import loading
from affine.errors import InputError

_MODULES = {
    "parametric": "parametric",
    "interval-affine": "elimination.interval_affine",
    "affine": "elimination.plain_affine",
    "gauss": "elimination.plain_gauss",
    "gauss-seidel": "classical.gauss_seidel",
    "hbr": "classical.hbr",
    "krawczyk": "classical.krawczyk",
    "contractor": "contractor.method",
}
METHODS = ("auto", *_MODULES)
ITERATIVE = ("gauss-seidel", "krawczyk", "contractor")  # these take a box to start from
RULES = ("S1", "S2", "S3", "S4", "S5")  # by which the contractor selects its inequalities


def check_name(name: str, option: str) -> None:
    if name not in METHODS:
        raise InputError(f"{option}: unknown method {name!r}; the methods are {', '.join(METHODS)}")


@functools.cache
def method_named(name: str) -> Any:
    """The module of any method but auto."""
    with loading():
        return importlib.import_module(f"gauss.methods.{_MODULES[name]}")
