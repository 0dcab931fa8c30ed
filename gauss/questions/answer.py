"""The answer to a question that can stay open."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from affine.errors import InputError, UndecidedComparisonError
from affine.operands import shown
from gauss.common.text_tables import paragraphs
from gauss.exact.points import MOST_SHOWN, Evidence, points_text
from gauss.methods.verdicts import failure_text


@dataclass(frozen=True)
class Answer:
    """`status` is "yes" or "no", both proved, or "undecided". As a truth value, an undecided answer raises.

    `evidence` shows that a family is not regular. `witness` has parameter values that make a point a solution.
    """

    status: str
    evidence: Evidence | None = None
    witness: Mapping[str, Fraction] | None = None

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UndecidedComparisonError('the answer is "undecided", neither true nor false; test its status')
        return self.status == "yes"

    def __str__(self) -> str:
        line = {"yes": "Yes, proved.", "no": "No, proved."}.get(
            self.status, "Undecided: neither yes nor no was proved."
        )
        if self.evidence:
            return paragraphs(f"No. {failure_text('singular', self.evidence)}.", str(self.evidence))
        if self.witness:
            table = points_text({"value": self.witness}, MOST_SHOWN)
            return paragraphs(f"{line} The point is a solution at these parameter values.", table)
        return line


def check_time_limit(seconds: float) -> None:
    if not isinstance(seconds, float | int | numbers.Real) or not seconds >= 0:
        raise InputError(f"time_limit: must be a number that is zero or more, not {shown(seconds)}")
