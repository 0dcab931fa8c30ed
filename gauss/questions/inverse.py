"""An enclosure of the inverses of a family's matrices."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from affine.errors import InputError
from affine.interval import Interval
from gauss.common.digits import column_text
from gauss.common.text_tables import paragraphs, table_text
from gauss.exact.points import Evidence
from gauss.exact.system import Ties, as_system, is_complex, system_of
from gauss.methods.enclose import enclose
from gauss.methods.verdicts import failure_text
from gauss.questions.parts import square_family, with_unit_right_side


@dataclass(frozen=True)
class Inverse:
    """`outer[i][j]`, also `inverse[i, j]`, holds that entry of the inverse of every matrix; both count from 0.

    `status` is "enclosed", which also proves every matrix regular; "singular", with `evidence`; or "undecided". For
    the last two, each entry is the whole line.
    """

    status: str
    outer: tuple[tuple[Interval, ...], ...]
    evidence: Evidence | None = None

    def __getitem__(self, place: tuple[int, int]) -> Interval:
        return self.outer[place[0]][place[1]]

    def __str__(self) -> str:
        if self.status == "singular":
            return paragraphs(f"{failure_text(self.status, self.evidence)}.", str(self.evidence or ""))
        if self.status != "enclosed":
            return "Undecided: this method found no finite bounds, which proves nothing."
        n = len(self.outer)
        ends = column_text([entry for row in self.outer for entry in row])
        rows = [[f"[{k // n}, {k % n}]", *pair] for k, pair in enumerate(ends)]
        line = "Proved: every matrix is regular, and the entries of its inverse lie in these ranges."
        return paragraphs(table_text(["entry", "lower", "upper"], rows), line)


def enclose_inverse(
    system: Any,
    method: str = "auto",
    *,
    ties: Ties = None,
    parameters: Mapping[Any, Any] | None = None,
    precondition: bool | None = None,
) -> Inverse:
    """Intervals that hold the entries of A(p)^-1 for all parameter values, ties kept. The right-hand side is ignored.

    Give a System, or a matrix with `ties` and `parameters` as for a System.
    Column j is what `enclose` gives for A(p) x = e_j, with these arguments.
    """
    system = as_system(system, None, ties, parameters, matrix_alone=True)
    if is_complex(system):
        raise InputError("the system is complex, and only a real matrix is inverted; solve for each column instead")
    family, columns = square_family(system, "an inverse"), []
    for j in range(n := family.shape[1]):
        column = enclose(
            system_of(with_unit_right_side(family, j), system.unknowns), method=method, precondition=precondition
        )
        if column.status != "enclosed":
            return Inverse(column.status, (column.outer,) * n, column.evidence)
        columns.append(column.outer)
    return Inverse("enclosed", tuple(zip(*columns, strict=True)))
