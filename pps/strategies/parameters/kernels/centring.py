"""The point around which a node's forms are taken."""

from affine.kernels.compiler import subkernel
from gauss.exact.family import Floats
from gauss.methods.preconditioned.boxes import middle
from gauss.methods.preconditioned.centre import take_centre, take_middle, take_radius
from gauss.rounded.atoms import atom_ranges
from gauss.rounded.layout import Model
from pps.strategies.parameters.kernels.state import Node, Searcher


@subkernel
def centre_in_middle(node: Node) -> None:
    for k in range(len(node.centre)):
        node.centre[k] = middle(node.lo[k], node.hi[k])


@subkernel
def choose_centre(node: Node, slopes: Floats) -> None:
    """The centre at which a form with these slopes loses least.

    That is an end for a slope with a sign, which then loses nothing. Any other loses the same towards both ends.
    """
    for k in range(len(node.centre)):
        lo, hi, least, most = node.lo[k], node.hi[k], slopes[k, 0], slopes[k, 1]
        best = lo if least >= 0.0 else hi if most <= 0.0 else (lo * most - hi * least) / (most - least)
        node.centre[k] = best if lo <= best <= hi else middle(lo, hi)


@subkernel
def fill_centre(model: Model, s: Searcher) -> bool:
    """Bring the node's centre into its box, and fill in the work there. Leaves the atoms' ranges on the box."""
    node, atoms, c = s.node, s.atoms, s.work.centre
    for k in range(len(node.centre)):
        node.centre[k] = min(max(node.centre[k], node.lo[k]), node.hi[k])
    atom_ranges(atoms, node.centre, node.centre)
    placed = take_middle(model, c, atoms.lo, atoms.hi)
    atom_ranges(atoms, node.lo, node.hi)
    if not (placed and take_radius(model, c, atoms.lo, atoms.hi)):
        return False
    return take_centre(model, c, s.work.spread.rho, s.work.library)
