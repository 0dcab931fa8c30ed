"""The data of a least-squares problem, in the forms that its proofs use. Each is made when it is first wanted."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from gauss.exact.family import Family
from gauss.exact.objectives import Objective
from gauss.exact.system import System, family_of, output_rows
from gauss.rounded.merging import Merged, merge
from pps.strategies.rows.patch import Patch
from pps.strategies.rows.rows import Layout, layout_of, rows_of
from pps.strategies.rows.target import Target
from pps.transforms.outputs import Functional, data_of, functionals


class Data:
    """`layout` and `whole` are None unless the rows vary independently."""

    def __init__(self, system: System) -> None:
        self.system = system

    @cached_property
    def family(self) -> Family:
        """Without the outputs."""
        return data_of(family_of(self.system), output_rows(self.system))

    @cached_property
    def merged(self) -> Merged:
        return merge(self.family)

    @cached_property
    def layout(self) -> Layout | None:
        return layout_of(self.merged.family)

    @cached_property
    def whole(self) -> Patch | None:
        rows = rows_of(self.merged.family, self.layout) if self.layout else None
        return Patch.whole(rows) if rows else None

    def functionals(self, objectives: Sequence[Objective]) -> list[Functional] | None:
        """None if one of them holds a parameter, or is not linear."""
        places = [objective for objective in objectives if isinstance(objective, int)]
        if len(places) < len(objectives):
            return None
        return functionals(family_of(self.system), output_rows(self.system), places)

    def approx_middle(self, places: Iterable[int]) -> list[float]:
        """These unknowns at the middle of the box, if the rows vary independently. Else NaN."""
        places = list(places)
        with np.errstate(all="ignore"):
            whole, parts = self.whole, self.functionals(places)
        if not whole or not parts:
            return [math.nan] * len(places)
        x = -np.linalg.pinv(whole.gram[:-1, :-1]) @ whole.gram[:-1, -1]
        targets = (Target(whole.rows, part) for part in parts)
        return [target.value(float(target.e @ x))[0] for target in targets]
