"""SymPy expressions as text for the parser. Imported only when the caller has imported SymPy."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from affine.decimals import MAX_DIGITS, quoted
from affine.errors import InputError
from affine.operands import exact, shown
from gauss.written.expressions.tokens import is_name, key_of

_TOO_LONG = 10**MAX_DIGITS
_THIRD = sympy.Rational(1, 3)


class _Printer(StrPrinter):
    """SymPy's u**(1/3) is not real for a negative u, so it stays a power. Only its real root is written cbrt."""

    def _print_Symbol(self, symbol: Any) -> str:
        if not is_name(symbol.name) or symbol.name == "pi":
            raise InputError(f"the symbol {quoted(symbol.name)} needs another name, of letters, digits and underscores")
        return str(symbol.name)

    def _print_Dummy(self, symbol: Any) -> str:
        return "_" + self._print_Symbol(symbol)

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_ImaginaryUnit(self, _: Any) -> str:
        return "1j"

    def _print_Float(self, number: Any) -> str:
        return f"({exact(number)})"

    def _lower_case(self, call: Any) -> str:
        return f"{type(call).__name__.lower()}({self.stringify(call.args, ', ')})"

    _print_Abs = _print_Min = _print_Max = _print_Cbrt = _lower_case

    def _print_Mul(self, product: Any) -> str:
        for factor in product.args:
            sign, power = factor.as_base_exp()
            if isinstance(sign, sympy.sign) and power in (1, -1):
                root = sympy.Abs(sign.args[0]) ** (power * _THIRD)
                if root in product.args:
                    rest = sympy.Mul(*(other for other in product.args if other not in (factor, root)))
                    return f"(({self._print(rest)})*cbrt({self._print(sign.args[0])})**({power}))"
        return str(super()._print_Mul(product))


def text_of(value: Any) -> str:
    """Text with exactly the value of an expression. A Float is its binary value."""
    if not isinstance(value, sympy.Expr):
        raise InputError(f"{shown(value)} is not a number, an interval or an expression")
    try:
        for call in value.atoms(AppliedUndef):  # it could bear the name of one of ours
            raise InputError(f"the function {quoted(call.name)} has no definition")
        for atom in value.atoms():
            _check_atom(atom)
        return str(_Printer().doprint(value))
    except RecursionError:
        raise InputError("the expression is nested too deeply") from None


def _check_atom(atom: Any) -> None:
    if atom.is_Rational or atom.is_Float:
        number = Fraction(exact(atom))
        if max(abs(number.numerator), number.denominator) >= _TOO_LONG:
            raise InputError(f"a number in the expression has more than {MAX_DIGITS} digits, which is the limit")
    elif not (atom.is_Symbol or atom in (sympy.pi, sympy.E, sympy.I)):
        raise InputError(f"{shown(atom)} is not a finite number that can be read exactly")


def check_symbols(values: Iterable[Any]) -> None:
    """Raise if symbols that SymPy keeps apart have one name, since they would be read as one parameter."""
    try:
        symbols = {symbol for value in set(values) for symbol in value.atoms(sympy.Symbol)}
    except RecursionError:
        raise InputError("an expression is nested too deeply") from None
    named: dict[str, Any] = {}
    for symbol in sorted(symbols, key=str):
        if named.setdefault(key_of(str(symbol)), symbol) != symbol:
            raise InputError(
                f"two different SymPy symbols are named {shown(symbol)}, perhaps with different assumptions; "
                "use one symbol throughout, or rename one"
            )
