"""A square family with everything that is worked out once, before any search."""

from dataclasses import dataclass
from fractions import Fraction

from gauss.exact.family import Family, Floats
from gauss.rounded.build import Scaled, scale
from gauss.rounded.layout import Records
from gauss.rounded.merging import Merged, merge
from gauss.rounded.structure import describe


@dataclass(frozen=True)
class Prepared:
    """The kernels' parameters are those of the merged family, in the units of `scaled`."""

    merged: Merged
    scaled: Scaled
    parameters: Records

    def merged_values(self, point: Floats) -> list[Fraction]:
        """The exact values for which a point of the kernels stands. They lie in its `thin_box`, and in the ranges."""
        family, shifts = self.merged.family, self.scaled.parameter_shifts.tolist()
        low, high = (point <= self.parameters["inner_lo"]).tolist(), (point >= self.parameters["inner_hi"]).tolist()
        return [
            Fraction(lo if low[k] else hi if high[k] else Fraction(repr(p)) * Fraction(2) ** shifts[k])
            for k, (p, lo, hi) in enumerate(zip(point.tolist(), family.lo.tolist(), family.hi.tolist(), strict=True))
        ]

    def values(self, point: Floats) -> list[Fraction]:
        """The same, for the parameters of the original family."""
        return self.merged.original(self.merged_values(point))


def prepare(family: Family) -> Prepared:
    merged = merge(family)
    scaled = scale(merged.family)
    return Prepared(merged, scaled, describe(merged.family, scaled))
