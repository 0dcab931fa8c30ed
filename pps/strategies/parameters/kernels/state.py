"""The arrays of the search."""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats, Indices
from gauss.methods.preconditioned.work import Work
from gauss.rounded.atoms import Atoms
from gauss.rounded.layout import Model, Records

# Bounds 2k and 2k + 1 are the minima of x_i and of -x_i, for one unknown i.
BOUND = np.dtype(
    [
        ("unknown", np.int64),
        ("best", np.float64),  # the best witness reaches this, or less
        ("blur", np.float64),  # the width of a witness's own enclosure
        ("floor", np.float64),  # a gap that counts as rounding
        ("slot", np.int64),  # where the best witness is kept; -1 if not here
        ("settled", np.float64),  # the least lower bound of the nodes that were set aside
        ("goal", np.float64),  # a lower bound that is enough for the run, whatever the witnesses
        ("heap", np.int64),  # the top of the heap of open nodes, or NONE, or UNSTARTED
        ("kept", np.int64),  # the top of the heap of nodes set aside, if those are kept
        ("visits", np.int64),
        ("next_probe", np.int64),  # the visit from which a witness is tried, even on a doubtful estimate
    ]
)
NONE, UNSTARTED = -1, -2

PARAMETRIC, FALLBACK, EXTERNAL = 0, 1, 2  # the basic method: built in; external where that fails; always external


class Problem(NamedTuple):
    model: Model
    parameters: Records
    root: Floats  # the row of the root node
    tol: float
    basic: int
    sign_test: bool
    widest_first: bool  # split the widest parameter, whatever the derivatives
    sign_branching: bool  # every parameter is linear and of rank one
    keep: bool  # keep the nodes that are set aside, unless they are proved useless


class Node(NamedTuple):
    """One row of numbers, and views of its parts. Rows begin with the lower bound and the number of the bound."""

    row: Floats
    lo: Floats  # of the parameters
    hi: Floats
    least: Floats  # of the strains xi = V (x, 1), then of the adjoint strains eta = L'y, where A'y = e_i
    most: Floats
    sign: Floats  # of the same: 1, -1, or 0 if open


class Forest(NamedTuple):
    """The nodes of all bounds: a skew heap for each, and a list of free rows, linked through one table."""

    rows: Floats
    links: Indices
    counts: Indices  # see below
    bounds: Records
    witnesses: Floats  # one in each slot
    users: Indices  # of each slot


# The first free row; the first row never used; rows in use; a witness slot in no use, or NONE; a clock; visits.
FREE, FRESH, LIVE, SLOT, TURN, VISITS = range(6)


class Scratch(NamedTuple):
    slopes: Floats  # an interval for each atom
    score: Floats  # for each parameter
    point: Floats
    thin: Floats  # the two ends of a box around that point
    vectors: Floats  # four, one number for each left vector
    external: Floats  # the ends of x and of y from an external method, which sets the first to NaN if it fails
    groups: Indices  # for each row of A


class Searcher(NamedTuple):
    """What one thread works with."""

    node: Node
    atoms: Atoms
    work: Work
    scratch: Scratch
    callback: int  # the address of the external method; it takes the unknown, or -1 if y is not needed


def row_length(parameters: int, model: Model) -> int:
    return 2 + 2 * parameters + 3 * (len(model.left.start) + len(model.right.start) - 2)


def node_of(row: Floats, parameters: int) -> Node:
    boxes = 2 + 2 * parameters
    return Node(row, row[2 : 2 + parameters], row[2 + parameters : boxes], *row[boxes:].reshape(3, -1))


def new_scratch(parameters: int, model: Model) -> Scratch:
    n, left, atoms = model.constant.shape[1], len(model.left.start) - 1, len(model.start) - 1
    empty = np.empty
    return Scratch(
        empty((atoms, 2)),
        empty(parameters),
        empty(parameters),
        empty((2, parameters)),
        empty((4, left)),
        empty((4, n)),
        empty(n, dtype=np.int64),
    )
