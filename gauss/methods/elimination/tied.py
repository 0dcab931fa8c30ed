"""The elimination with a symbol for every parameter, and its forms as quantities."""

from collections import defaultdict

import numpy as np

from affine.kernels.forms import END, FIRST
from affine.quantity import Quantity, form_of, quantity_of
from affine.symbols import Symbol, new_error, symbol_of
from gauss.exact.family import Family, whole_box
from gauss.methods.elimination.assembly import assemble
from gauss.methods.elimination.solver import Elimination
from gauss.written.values.quantities import span_of

_NARROW = 2.0**-46  # a range below this share of its magnitude is rounding


class TiedElimination(Elimination):
    """The kernels write parameter k as centre + radius * e, where e has the number 2 k.

    A Quantity with the same range has the same centre and radius, so e is that quantity's own symbol.
    """

    def __init__(self, family: Family) -> None:
        self._family = family
        self._symbols = _symbols_of(family)
        super().__init__(family, precondition=False, all_tied=True)

    def solve(self) -> list[Quantity] | None:
        """As in the paper; or else, if a pivot fails there, preconditioned. None if that fails too."""
        for preconditioned in (False, True):
            if self._solve(preconditioned) is not None:
                return self._solution()
        return None

    def _assemble(self) -> None:
        """A quantity that was cut to its interval enters as it is: min and max would weaken its ties."""
        super()._assemble()
        numbers = {symbol: number for number, symbol in self._symbols.items()}
        forms = {
            step: form_of(quantity, numbers)
            for step, monomial in zip(self._tape.result.tolist(), self._family.monomials, strict=True)
            if (quantity := self._family.sources.cut.get(monomial)) is not None
            and quantity.coefficients.keys() <= numbers.keys()
        }
        if forms:
            steps = np.pad(self._steps, ((0, 0), (0, max(map(len, forms.values())))))
            for step, form in forms.items():
                steps[step, : len(form)] = form
            assemble(self._work, self._recipe, self._parameters, steps)

    def _solution(self) -> list[Quantity]:
        forms = self._work.entries[:, -1]
        merged = forms[:, END].max() >= FIRST + 2 * self._work.keep
        rounding = not merged and self._is_linear()
        symbols = defaultdict(lambda: symbol_of(int(new_error(rounding))), self._symbols)
        parts = zip(forms, self._origin.tolist(), self._scale.tolist(), strict=True)
        return [(quantity_of(form, symbols) + origin) * scale for form, origin, scale in parts]

    def _is_linear(self) -> bool:
        """Whether the solution is linear in the parameters, up to rounding."""
        family, (lo, hi) = self._family, whole_box(self._family)
        in_matrix = family.terms.atom[family.terms.column < family.shape[1]]
        return not family.monomials and bool((hi - _NARROW * np.abs(hi) <= lo)[in_matrix].all())


def _symbols_of(family: Family) -> dict[int, Symbol]:
    """By their numbers in the kernels. A parameter that did not come from a Quantity becomes a new input."""
    symbols = {}
    for k, span in enumerate(zip(family.lo.tolist(), family.hi.tolist(), strict=True)):
        symbol = family.sources.symbols.get(k)
        if symbol is None or span_of(symbol) != span:
            symbol = next(iter(Quantity(*span, name=family.names[k]).coefficients), None)
        if symbol is not None:
            symbols[2 * k] = symbol
    return symbols
