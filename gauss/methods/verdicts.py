"""The parts of what is printed that all results share."""

from collections.abc import Sequence

from affine.interval import Interval
from gauss.exact.points import Evidence

NONE_INSIDE = "Proved: no solution lies inside the start box"


def worth_a_table(status: str, box: Sequence[Interval]) -> bool:
    return status not in ("empty", "singular") and any(side != Interval.entire() for side in box)


def failure_text(status: str, evidence: Evidence | None) -> str:
    """For the statuses "empty" and "singular"."""
    if status == "empty":
        return "Proved: no point satisfies all the equations"
    if evidence is not None and len(evidence.points) == 2:
        return "Proved singular: the determinant has opposite signs at these two points, so it is zero between them"
    where = " at these parameter values" if evidence is not None and evidence.points[0] else ""
    if evidence is not None and evidence.indefinite:
        return f"Proved: M is not positive definite{where}, so the eigenvalues are not defined"
    return f"Proved singular: the columns of the matrix are linearly dependent{where}"
