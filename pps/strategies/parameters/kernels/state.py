"""The arrays of the search."""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats, Indices
from gauss.methods.preconditioned.work import Work
from gauss.rounded.atoms import Atoms
from gauss.rounded.layout import Model, Records

# Bounds 2k and 2k + 1 are the minima of g and of -g, for one unknown or formula g.
BOUND = np.dtype(
    [
        ("place", np.int64),  # of g; see `Objective`
        ("share", np.float64),  # of the tolerance that it may use by itself: 1, or 0 where the run sets its goal
        ("best", np.float64),  # the best witness reaches this, or less
        ("blur", np.float64),  # the width of a witness's own enclosure
        ("floor", np.float64),  # a gap that counts as rounding
        ("slot", np.int64),  # where the best witness is kept; -1 if not here
        ("settled", np.float64),  # the least lower bound of the nodes that were set aside
        ("goal", np.float64),  # a lower bound that is enough for the run, whatever the witnesses
        ("heap", np.int64),  # the top of the heap of open nodes, or NONE, or UNSTARTED
        ("stack", np.int64),  # the top of the stack of open nodes, which is used where memory is short; or NONE
        ("kept", np.int64),  # the top of the heap of nodes set aside, if those are kept
        ("visits", np.int64),
        ("next_descent", np.int64),  # the visit at which a local descent is due
    ]
)
NONE, UNSTARTED = -1, -2

# The basic method: built in; also the elimination, where that leaves strains unbounded and before a split; in Python.
PARAMETRIC, ELIMINATION, EXTERNAL = range(3)


class Problem(NamedTuple):
    model: Model
    parameters: Records
    loose: Records  # the same for a formula, for which no parameter has two ends or is linear
    root: Floats  # the row of the root node
    tol: float
    basic: int
    sign_test: bool
    widest_first: bool  # split the widest parameter, whatever the derivatives
    keep: bool  # keep the nodes that are set aside, unless they are proved useless


class Node(NamedTuple):
    """One row of numbers, and views of its parts. Rows begin with the lower bound and the number of the bound."""

    row: Floats
    lo: Floats  # of the parameters
    hi: Floats
    centre: Floats  # the point around which its next forms are taken
    least: Floats  # of the strains xi = V (x, 1), then of the adjoint strains eta = L'y, where A'y = e_i
    most: Floats
    sign: Floats  # of the same: 1, -1, or 0 if open
    mu: Floats  # for the lower and the upper end of each of the same: the cut's last multiplier, or 0


class Forest(NamedTuple):
    """The nodes of all bounds: a skew heap and a stack for each, and a list of free rows, linked through one table."""

    rows: Floats
    links: Indices
    counts: Indices  # see below
    bounds: Records
    witnesses: Floats  # one in each slot
    users: Indices  # of each slot


# The first free row; the first row never used; rows in use; the rows in use from which new nodes go on a stack;
# a witness slot in no use, or NONE; a clock; visits.
FREE, FRESH, LIVE, CROWDED, SLOT, TURN, VISITS = range(7)

BLOCK = 24  # the most strains that the cut narrows at once
TRIALS = 4  # values of its multiplier, for each end


class Cut(NamedTuple):
    """The scratch of narrowing by the witness. `losses` says what inner and outer are, and `forms` what the rest is."""

    atoms: Indices  # those that are not at the centre
    middle: Floats  # of each inner strain
    radius: Floats
    origin: Floats
    error: Floats
    defect: Floats  # for each strain
    reach: Floats  # for each outer vector
    objective: Floats
    sums: Floats  # two for each outer vector
    table: Floats  # a row for each outer vector, and a column for each form
    mu: Floats  # for each form
    loss: Floats
    slopes: Floats  # two for each form


class Scratch(NamedTuple):
    slopes: Floats  # an interval for each atom
    derivatives: Floats  # the same, from the elimination; the first is NaN if it has given none
    score: Floats  # for each parameter
    point: Floats
    thin: Floats  # the two ends of a box around that point
    vectors: Floats  # four, one number for each left vector
    external: Floats  # the ends of x and of y from an external method, which sets the first to NaN if it fails
    groups: Indices  # for each row of A
    walk: Floats  # a descent's point, and its strides
    blame: Floats  # for each strain and adjoint strain
    cut: Cut


class Gradient(NamedTuple):
    """The objective's gradient w by x over a node: |w - weight| <= radius."""

    formulas: Atoms  # whose parameters are the unknowns
    box: Floats  # the two ends of a box of x
    slopes: Floats  # an interval for each unknown and formula
    weight: Floats
    radius: Floats
    bend: Floats  # the same for the mean of w along any segment from x0
    row: Floats  # within `row_error` of weight'P L
    row_error: Floats


class Searcher(NamedTuple):
    """What one thread works with."""

    node: Node
    atoms: Atoms
    work: Work
    scratch: Scratch
    gradient: Gradient
    callback: tuple[int, int]  # the addresses of the basic method, unless it is built in, and of its state


def row_length(parameters: int, model: Model) -> int:
    return 2 + 3 * parameters + 5 * (len(model.left.start) + len(model.right.start) - 2)


def node_of(row: Floats, parameters: int) -> Node:
    boxes = 2 + 3 * parameters
    strains = (len(row) - boxes) // 5
    return Node(
        row,
        lo=row[2 : 2 + parameters],
        hi=row[2 + parameters : boxes - parameters],
        centre=row[boxes - parameters : boxes],
        least=row[boxes : boxes + strains],
        most=row[boxes + strains : boxes + 2 * strains],
        sign=row[boxes + 2 * strains : boxes + 3 * strains],
        mu=row[boxes + 3 * strains :],
    )


def new_gradient(formulas: Atoms, model: Model) -> Gradient:
    n, left = model.constant.shape[1], len(model.left.start) - 1
    slopes = np.empty((len(formulas.lo), 2))
    return Gradient(formulas, np.empty((2, n)), slopes, *np.empty((3, n)), *np.empty((2, left)))


def _new_cut(atoms: int, vectors: int) -> Cut:
    columns = 2 * TRIALS * min(vectors, BLOCK) + 4
    by_vector = [np.empty(vectors) for _ in range(7)] + [np.empty((2, vectors))]
    table = np.empty((vectors, columns))
    by_column = np.empty(columns), np.empty(columns), np.empty((2, columns))
    return Cut._make([np.empty(atoms, dtype=np.int64), *by_vector, table, *by_column])


def new_scratch(parameters: int, model: Model) -> Scratch:
    n, atoms = model.constant.shape[1], len(model.start) - 1
    left, right = len(model.left.start) - 1, len(model.right.start) - 1
    return Scratch(
        slopes=np.empty((atoms, 2)),
        derivatives=np.empty((atoms, 2)),
        score=np.empty(parameters),
        point=np.empty(parameters),
        thin=np.empty((2, parameters)),
        vectors=np.empty((4, left)),
        external=np.empty((4, n)),
        groups=np.empty(n, dtype=np.int64),
        walk=np.empty((2, parameters)),
        blame=np.empty(left + right),
        cut=_new_cut(atoms, max(left, right)),
    )
