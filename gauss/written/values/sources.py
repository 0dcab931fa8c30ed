"""What a system remembers of the quantities that it was made from. Kernels import this, so it imports little."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from affine.quantity import Quantity
    from affine.symbols import Symbol
    from gauss.written.expressions.algebra import Monomial


@dataclass
class Sources:
    """What the parameters of a system owe to quantities."""

    symbols: dict[int, Symbol] = field(default_factory=dict)  # by the index of the parameter
    cut: dict[Monomial, Quantity] = field(default_factory=dict)  # the monomials that are a form, cut to its span
    linearised: bool = False  # whether some form is; the system then has members that its inputs cannot give
