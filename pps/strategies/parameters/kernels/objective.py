"""What a bound minimises: f = sense * x_i. The other kernels learn of f from here: its values, bounds and slopes.

Its adjoint is the y with A'y = e_i, and the adjoint strains are eta = L'y. The derivative of f by atom t is then
-sense * sum_e c_e eta[left_e] xi[right_e], over the atom's pieces e.
"""

from typing import NamedTuple

from affine.kernels.compiler import subkernel
from affine.kernels.intervals import Pair
from affine.kernels.rounding import add_down, add_up
from gauss.methods.preconditioned.work import Centre, Work
from gauss.rounded.layout import Records
from pps.strategies.parameters.kernels.state import Node


class Objective(NamedTuple):
    place: int  # i
    sense: float  # 1 for a least value, -1 for a greatest


@subkernel
def objective_of(bounds: Records, b: int) -> Objective:
    return Objective(bounds[b].unknown, -1.0 if b % 2 else 1.0)


@subkernel
def at_centre(f: Objective, c: Centre) -> float:
    """f at the approximate solution of the centre."""
    return f.sense * c.xi0[f.place]


@subkernel
def over_spread(f: Objective, work: Work) -> Pair:
    """Encloses f over a box that has just been enclosed."""
    value, radius = at_centre(f, work.centre), work.spread.rho[f.place]
    return add_down(value, -radius), add_up(value, radius)


@subkernel
def over_node(f: Objective, node: Node) -> Pair:
    """Encloses f at the minimiser, by the node's strains."""
    least, most = node.least[f.place], node.most[f.place]
    return (least, most) if f.sense > 0.0 else (-most, -least)


@subkernel
def cap(f: Objective, node: Node, best: float) -> None:
    """Narrow the node's strains by f <= best, which holds at the minimiser."""
    if f.sense > 0.0:
        node.most[f.place] = min(node.most[f.place], best)
    else:
        node.least[f.place] = max(node.least[f.place], -best)
