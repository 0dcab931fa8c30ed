"""Exact answers: closed forms, formulas in the parameters, and the bridge to SymPy, which loads on first use."""

from typing import TYPE_CHECKING

from affine.lazy import lazy_exports

if TYPE_CHECKING:
    from pps.exact.bridge import SymbolicSystem as SymbolicSystem
    from pps.exact.bridge import evaluate as evaluate
    from pps.exact.bridge import to_sympy as to_sympy
    from pps.exact.formulas import Solution as Solution
    from pps.exact.formulas import solution as solution
    from pps.exact.process import AlgebraError as AlgebraError
    from pps.exact.result import ExactUnknown as ExactUnknown
    from pps.exact.result import Extreme as Extreme
else:
    __all__, __getattr__, __dir__ = lazy_exports(globals())
