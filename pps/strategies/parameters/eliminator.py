"""The memory of the elimination as a basic method. Only a search that uses it imports this, and compiles it."""

import numpy as np

from affine.kernels.binding import Binding
from affine.kernels.forms import FIRST
from gauss.exact.family import Floats
from gauss.methods.elimination.assembly import recipe_of, scaled
from gauss.methods.elimination.monomials import curves_of, new_steps
from gauss.methods.elimination.solver import symbol_budget
from gauss.methods.elimination.workspace import allocate
from gauss.rounded.prepared import Prepared
from gauss.rounded.tape import record
from pps.strategies.parameters.external import CALLBACK
from pps.strategies.parameters.kernels.eliminating import SUCCEEDED, Eliminating, narrow_by_elimination
from pps.strategies.parameters.kernels.state import Node

_FEW_SYMBOLS = 64


class Eliminator:
    """Works on this node and these derivatives, so it serves one thread.

    One that is thrifty keeps few symbols, and leaves most nodes alone while it does not pay.
    """

    def __init__(self, prepared: Prepared, node: Node, derivatives: Floats, is_thrifty: bool = False) -> None:
        family, units = prepared.merged.family, prepared.scaled
        n, count = family.shape[1], len(family.lo)
        tape = record(family)  # its monomials are not scaled, and it reads no parameter that is
        columns = np.append(units.column_shifts, units.column_shifts[0] - units.unknown_shifts[0])
        atoms = np.append(units.parameter_shifts, np.zeros(len(tape.op), dtype=np.int64))
        recipe = scaled(recipe_of(family, count + tape.result), units.row_shifts[:, None] + columns, atoms)
        symbols = len(atoms) + n * (n + 4)  # the factors and x name n (n + 2) errors, and y the rest
        keep = min(symbol_budget(n), symbols, _FEW_SYMBOLS if is_thrifty else symbols)
        work = allocate(n, symbols, keep, True)
        forms = np.empty((n + len(node.sign), FIRST + 2 * keep + 2))
        self._counts = np.array([-1, 0, 0], dtype=np.int64)
        state = Eliminating(
            model=units.model,
            node=node,
            derivatives=derivatives,
            work=work,
            recipe=recipe,
            tape=tape,
            curves=curves_of(tape),
            tied=np.arange(count),
            box=np.empty((2, count)),
            parameters=np.empty((count, FIRST + 2)),
            steps=new_steps(tape, keep),
            adjoint=forms[:n],
            strains=forms[n:],
            turns=np.empty((keep + 1, 2)),
            counts=self._counts,
            is_thrifty=is_thrifty,
        )
        self._binding = Binding(narrow_by_elimination, state)
        self.callback = self._binding.address, self._binding.pointer
        self.nbytes = work.entries.nbytes + forms.nbytes

    def narrow(self, place: int = -1, sense: int = 1, splits: bool = False) -> bool:
        """What the search's call does to the node. True if that proves every matrix of the node regular."""
        CALLBACK(self._binding.address)(self._binding.pointer, place, sense, splits)
        return bool(self._counts[SUCCEEDED] > 0)
