"""Two quick tests for full rank (Theorems 1 and 2 of Shary and Moradi), proved with their rounding errors.

Both let every entry vary on its own, over the values that it has in the system. For an entry that is not
linear in the parameters, they take a range that holds those values.
"""

import math
from dataclasses import dataclass

import numpy as np

from affine.errors import InputError
from affine.floats import require_ieee
from affine.interval import Interval
from gauss.common.digits import column_text
from gauss.common.messages import shape_text
from gauss.common.text_tables import paragraphs, table_text
from gauss.exact.assembly.untie import entrywise, untied
from gauss.exact.family import Floats, Indices
from gauss.exact.system import System, family_of, output_rows
from gauss.questions.parts import with_unit_right_side
from gauss.rounded.scaling import shifted
from gauss.written.expressions.ranges import NoBoundError
from pps.strategies.rows.rounding import (
    TINY,
    Wide,
    approx_whitener,
    gamma,
    least_eigenvalue,
    norm,
    perron_root,
    product,
    up,
)
from pps.strategies.rows.rows import entry_ranges, layout_of
from pps.transforms.outputs import data_of


@dataclass(frozen=True)
class RankTest:
    """`value` < `limit` proves that every matrix of the system has full rank. Otherwise nothing is proved."""

    value: Interval
    limit: Interval

    @property
    def proved(self) -> bool:
        return self.value.hi < self.limit.lo

    def __bool__(self) -> bool:
        return self.proved

    def __str__(self) -> str:
        value, limit = column_text([self.value, self.limit])
        table = table_text(["figure", "lower", "upper"], [["value", *value], ["limit", *limit]])
        if self.proved:
            return paragraphs(table, "Proved: every matrix has full rank, since the value is below the limit.")
        return paragraphs(table, "Undecided: the value is not shown to be below the limit, which proves nothing.")


def _entries(system: System) -> tuple[Wide, Wide, Indices] | None:
    """mid A and rad A, transposed, with each column of A scaled; and those scales' exponents. None if unbounded."""
    require_ieee()
    family, (m, n) = family_of(system), system.shape
    if m < n:
        raise InputError(f"A has {shape_text(m, n)}; the tests for full rank need at least as many rows")
    family = untied(with_unit_right_side(data_of(family, output_rows(system)), 0))  # b plays no part
    layout = layout_of(family)
    if layout is None or layout.columns is None:
        try:
            family = entrywise(family)
        except NoBoundError:
            return None
    middle, radius, sizes = entry_ranges(family)
    return middle.at(slice(n)), radius.at(slice(n)), sizes[:n]


def _between(radius: Wide) -> tuple[Floats, Floats]:
    value, error = radius.narrowed()
    return np.maximum(np.abs(value) - 2 * error, 0.0), up(np.abs(value) + error)


def _whitened(whitener: Floats, middle: Wide) -> tuple[Floats, Floats, float]:
    """B = W mid A' with its errors, and a bound on |I - B B'| in the maximum norm."""
    B, error = product(Wide.of(whitener), middle)
    cross = (np.abs(B) + error) @ (error + gamma(B.shape[1]) * np.abs(B)).T
    return B, error, up(1 - least_eigenvalue(B @ B.T, up(cross + cross.T, B.shape[1])))


def spectral_radius_test(system: System) -> RankTest:
    """Whether the spectral radius of |(mid A)^+| rad A, which is `value`, is below one.

    `value` is [0, inf] if mid A itself is not proved to have full rank.
    """
    if (entries := _entries(system)) is None:
        return RankTest(Interval(0, math.inf), Interval(1))
    middle, radius, _ = entries  # the scaling is a similarity
    found = approx_whitener(middle)
    whitener = found.head if found else None
    B, error, miss = (middle.head, middle.head, math.inf) if whitener is None else _whitened(whitener, middle)
    if whitener is None or not miss < 0.5:
        return RankTest(Interval(0, math.inf), Interval(1))
    # (mid A)^+ = W' (B B')^-1 B, and (B B')^-1 is within 2 miss of I.
    doubt = error + gamma(len(B)) * np.abs(B) + 2 * miss * (np.abs(B) + error).max(axis=0)
    inverse, doubt = np.abs(whitener.T @ B), up(np.abs(whitener.T) @ doubt, len(B))
    (least, most), m = _between(radius), B.shape[1]
    lower = np.maximum(np.maximum(inverse - doubt, 0.0) @ least.T * (1 - gamma(m)) - TINY, 0.0)
    return RankTest(Interval(*perron_root(lower, up((inverse + doubt) @ most.T, m))), Interval(1))


def _least_singular_value(middle: Wide) -> tuple[float, float]:
    """For any W, the least singular value of mid A is at least that of W mid A' over the norm of W."""
    value, _ = middle.narrowed()
    _, singular, directions = np.linalg.svd(value.T, full_matrices=False)
    image, error = product(Wide.of(directions[-1:]), middle)
    upper = up(norm(np.abs(image[0]) + error[0]) / np.sqrt(directions[-1] @ directions[-1]), len(value))
    if not singular[-1] > 1e-100:
        return 0.0, upper
    whitener = directions / singular[:, None]
    miss = _whitened(whitener, middle)[2]
    lengths = np.abs(whitener @ whitener.T) + gamma(len(value)) * (np.abs(whitener) @ np.abs(whitener).T)
    lower = np.sqrt(max(1 - miss, 0.0) / up(lengths.sum(axis=1).max(), len(value))) * (1 - gamma(0))
    return float(lower), upper


def singular_value_test(system: System) -> RankTest:
    """Whether the greatest singular value of rad A, `value`, is below the least of mid A, `limit`."""
    if (entries := _entries(system)) is None:
        return RankTest(Interval(0, math.inf), Interval(0, math.inf))
    middle, radius, sizes = entries
    middle, radius = (part.shifted(sizes[:, None] - sizes.max()) for part in (middle, radius))
    (least, most), m = _between(radius), middle.head.shape[1]
    lo, hi = perron_root(np.maximum(least @ least.T * (1 - gamma(m)) - TINY, 0.0), up(most @ most.T, m))
    ends = np.array([[math.sqrt(lo) * (1 - gamma(0)), up(math.sqrt(hi))], _least_singular_value(middle)])
    below, above = (shifted(ends[:, k], np.full(2, sizes.max()), bool(k)).tolist() for k in (0, 1))
    return RankTest(*map(Interval, below, above))
