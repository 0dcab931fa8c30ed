"""The data of a least-squares problem, in the forms that its proofs use. Each is made when it is first wanted."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from affine.interval import Interval
from gauss.exact.family import Family
from gauss.exact.objectives import Objective, over_box
from gauss.exact.system import System, family_of, output_rows
from gauss.rounded.merging import Merged, merge
from gauss.written.values.ratios import Ratios
from pps.strategies.rows.patch import Patch
from pps.strategies.rows.rows import Layout, layout_of, rows_of
from pps.strategies.rows.target import Target
from pps.transforms.outputs import Functional, data_of, functionals_of
from pps.transforms.weights import approx_weighted


class Data:
    """`layout` and `whole` are None unless the rows vary independently.

    `weights` are on the squared residuals, and positive. `family` is without them; it has the same rank.
    """

    def __init__(self, system: System, weights: Ratios | None = None) -> None:
        self.system = system
        self.weights = weights

    @cached_property
    def family(self) -> Family:
        """Without the outputs."""
        return data_of(family_of(self.system), output_rows(self.system))

    @cached_property
    def merged(self) -> Merged:
        """With the roots of the weights in its rows, as nearly as the work on rows and the proofs of rank need."""
        return merge(self.family if self.weights is None else approx_weighted(self.family, self.weights))

    @cached_property
    def layout(self) -> Layout | None:
        return layout_of(self.merged.family)

    @cached_property
    def whole(self) -> Patch | None:
        rows = rows_of(self.merged.family, self.layout) if self.layout else None
        return Patch.whole(rows) if rows else None

    @property
    def fuzz(self) -> float:
        """The most error of an entry of the orthonormal columns. Near 1e-14 up to a condition number of 1e16."""
        return float(self.whole.rows.fuzz[:-1].max()) if self.whole else math.inf

    def functionals(self, objectives: Sequence[Objective]) -> list[Functional] | None:
        """None if one of them holds a parameter, or is not linear."""
        places = [objective for objective in objectives if isinstance(objective, int)]
        if len(places) < len(objectives):
            return None
        known = functionals_of(family_of(self.system), output_rows(self.system))
        found = [part for place in places if (part := known[place]) is not None]
        return found if len(found) == len(places) else None

    def approx_middle(self, objectives: Iterable[Objective]) -> list[float]:
        """At the middle of the box. NaN unless the rows vary independently, and for what holds a parameter."""
        with np.errstate(all="ignore"):
            whole = self.whole
        if not whole:
            return [math.nan for _ in objectives]
        x = -np.linalg.pinv(whole.gram[:-1, :-1]) @ whole.gram[:-1, -1]
        parts = functionals_of(family_of(self.system), output_rows(self.system))
        with np.errstate(all="ignore"):
            targets = [None if part is None else Target(whole.rows, part) for part in parts]
        values = [target.value(float(target.e @ x))[0] if target else math.nan for target in targets]
        box = [Interval(value) if math.isfinite(value) else Interval.entire() for value in values]
        ranges = (over_box(objective, box) for objective in objectives)
        return [each.mid if each.is_bounded and not each.is_empty else math.nan for each in ranges]
