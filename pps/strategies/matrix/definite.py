"""Whether M is positive definite on the whole box: a search for its least eigenvalue, until that has a sign."""

import numpy as np

from gauss.exact.definite import is_definite_at
from gauss.exact.family import Family
from gauss.exact.points import Evidence
from pps.run.run import Run
from pps.strategies.matrix.eigenvalue import Eigenvalue
from pps.strategies.matrix.pencil import Pencil
from pps.strategies.matrix.tree import Tree


def prove_definite(run: Run, family: Family) -> bool:
    """If that fails, the run gets the evidence against it, or the reason why it has stopped."""
    objective = Eigenvalue(Pencil(family, balanced=True), 0)
    tree, tested = Tree(objective), None
    tree.descend(np.zeros(objective.space.count))
    while not tree.lower > 0:
        if tree.point is not None and tree.point is not tested and tree.reached <= tree.floor:
            tested, witness = tree.point, objective.space.witness(tree.point)
            if tree.reached <= 0 or is_definite_at(family, list(witness.values()), 1, 0, strict=True) is False:
                run.ledger.evidence = Evidence((witness,), indefinite=True)
                return False
        if not tree.open or tree.closed <= 0:
            run.stopped = "rounding"
            return False
        if not run.goes_on(vital=True):
            return False
        tree.step(0.0)
        run.nodes += 1
    return True
