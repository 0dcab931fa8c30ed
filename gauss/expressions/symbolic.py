"""SymPy expressions as text for the parser. Imported only when the caller has passed one."""

from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from affine.decimals import quoted
from affine.errors import InputError
from gauss.expressions.tokens import is_name


class _Printer(StrPrinter):
    def _print_Symbol(self, symbol: Any) -> str:
        if not is_name(symbol.name) or symbol.name == "pi":
            raise InputError(f"the symbol {quoted(symbol.name)} needs another name, of letters, digits and underscores")
        return str(symbol.name)

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_Float(self, number: Any) -> str:
        return f"({sympy.Rational(number)})"


def text_of(value: Any) -> str:
    """Text with exactly the value of an expression or a closed interval. A Float is its binary value."""
    if isinstance(value, sympy.Interval):
        if not all(end.is_Rational or end.is_Float for end in (value.start, value.end)):
            raise InputError(f"the ends of {quoted(str(value))} must be finite and rational")
        return f"[{sympy.Rational(value.start)}, {sympy.Rational(value.end)}]"
    if not isinstance(value, sympy.Expr):
        raise InputError(f"{quoted(str(value))} is not a number, an interval or an expression")
    if value.is_Rational or value.is_Float:
        return str(sympy.Rational(value))
    for atom in value.atoms():
        if not (atom.is_Symbol or atom.is_Rational or atom.is_Float or atom in (sympy.pi, sympy.E)):
            raise InputError(f"{quoted(str(atom))} is not a finite real number that can be read exactly")
    return str(_Printer().doprint(value))
