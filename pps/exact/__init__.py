"""Exact answers: closed forms, formulas in the parameters, and the bridge to SymPy, which loads on first use."""

from typing import TYPE_CHECKING

from affine.lazy import lazy_exports

__all__ = [
    "AlgebraError",
    "ExactUnknown",
    "Extreme",
    "Solution",
    "SymbolicSystem",
    "evaluate",
    "solution",
    "to_sympy",
]

if TYPE_CHECKING:
    from pps.exact.bridge import SymbolicSystem, evaluate, to_sympy
    from pps.exact.formulas import Solution, solution
    from pps.exact.process import AlgebraError
    from pps.exact.result import ExactUnknown, Extreme
else:
    __getattr__, __dir__ = lazy_exports(
        globals(),
        {
            "AlgebraError": "pps.exact.process",
            "ExactUnknown": "pps.exact.result",
            "Extreme": "pps.exact.result",
            "Solution": "pps.exact.formulas",
            "SymbolicSystem": "pps.exact.bridge",
            "evaluate": "pps.exact.bridge",
            "solution": "pps.exact.formulas",
            "to_sympy": "pps.exact.bridge",
        },
    )
