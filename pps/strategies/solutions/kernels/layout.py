"""The equations in floating point, with the room that the kernels work in."""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats
from gauss.rounded.layout import Records

Flag = bool | np.bool_  # kernels pass NumPy's: a literal True would get machine code of its own

ALONE = -1  # the v of a term with one factor
NOISE = 2.0**-47  # of the sum of its terms' sizes, below which an equation counts as met in unproved steps

TERM = np.dtype(
    [
        *((name, np.int64) for name in ("u", "v")),
        *((name, np.float64) for name in ("lo", "inner_lo", "inner_hi", "hi")),  # c's ends, rounded both ways
        *((name, np.float64) for name in ("by_u", "by_v")),  # the slopes that a proof takes out of the term
    ]
)
ROW = np.dtype(
    [
        *((name, np.int64) for name in ("start", "end")),  # of its terms
        ("thick", np.int64),  # whether any c is a true interval
        ("used", np.int64),  # whether the proof takes it in
        ("weight", np.float64),  # its multiplier there
    ]
)
VARIABLE = np.dtype(
    [
        ("kinked", np.int64),  # whether it has an interval coefficient, so that the relaxation is exact off zero
        ("curved", np.int64),  # whether it is the v of a product that is not linear
        *((name, np.float64) for name in ("slope_lo", "slope_hi", "part_lo", "part_hi", "score")),
    ]
)
CUT = np.dtype(
    [
        ("row", np.int64),  # the equation that it relaxes; -1 for a side of the box
        *((name, np.float64) for name in ("side", "limit")),
        ("tie", np.float64),  # its multiplier for a second objective, which keeps the method from cycling
        ("alpha", np.float64),  # its share in the normal that enters
    ]
)


class Program(NamedTuple):
    """Cut i of the simplex basis reads normals[i] . z <= cuts[i].limit, and was taken at the point origins[i]."""

    terms: Records
    rows: Records
    variables: Records
    cuts: Records
    normals: Floats
    origins: Floats
    columns: Floats  # of the inverse of `normals`
    z: Floats  # the vertex of the basis
    centre: Floats
    normal: Floats  # of the cut that enters
