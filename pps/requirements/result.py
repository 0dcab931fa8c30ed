"""What `check` returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from affine.interval import Interval
from gauss.common.digits import one_format, seconds_text
from gauss.common.display import Table, Tabular
from gauss.common.messages import count
from gauss.common.text_tables import paragraphs, plain, table_text
from gauss.exact.points import MOST_SHOWN, Evidence, as_text, points_text
from gauss.methods.result import json_pair
from gauss.methods.verdicts import failure_text
from pps.report.hull import stop_text
from pps.run.claims import BROKEN, PROVED, UNDECIDED

MOST_MARGIN = 100
_DIGITS = 4  # of a slack, for people


@dataclass(frozen=True)
class Requirement:
    """`status` is "proved", "broken" or "undecided".

    The slack of a comparison is its greater side less its smaller one. `slack` encloses the least value of that over
    all parameter values: `slack.lo` is proved. If the requirement is broken, the parameter values `at` break it.
    `note` says where an expression in it is undefined, or that its limit is too close to tell.
    """

    text: str
    status: str
    slack: Interval
    at: Mapping[str, Fraction] | None = field(default=None, repr=False, compare=False)
    note: str | None = None

    def to_dict(self) -> dict[str, Any]:
        result: dict[str, Any] = {"text": self.text, "status": self.status, "slack": json_pair(self.slack)}
        if self.status == BROKEN:
            result["at"] = None if self.at is None else as_text(self.at)
        if self.note:
            result["note"] = self.note
        return result


class Margin(NamedTuple):
    """With every range scaled about its middle by `lo`, all requirements are proved. By `hi`, they fail.

    `lo` is None if they are not proved even at the middles, and `hi` if no failure was found.
    """

    lo: float | None
    hi: float | None


@dataclass(frozen=True)
class Check(Tabular):
    """The verdict on each requirement, in order. It is true only if all are proved.

    `status` is "proved" if all are; "singular", with `evidence`; "broken" if one is; and otherwise "undecided". If a
    limit or Ctrl-C has cut the work short, `stopped` says so, as in a `Hull`.
    """

    status: str
    requirements: tuple[Requirement, ...]
    nodes: int
    seconds: float
    margin: Margin | None = None
    stopped: str | None = None
    evidence: Evidence | None = None
    _failure: str = field(default="", repr=False, compare=False)  # what happens at the margin's upper end

    def __bool__(self) -> bool:
        return self.status == PROVED

    def __getitem__(self, k: int) -> Requirement:
        return self.requirements[k]

    def _table(self) -> Table:
        rows = [(each.text, each.status, each.slack) for each in self.requirements]
        return Table(["requirement", "verdict", "slack at least", "slack at most"], rows, f"Status: {self.status}.")

    def __str__(self) -> str:
        rows = [[each.text, each.status, _slack_text(each)] for each in self.requirements]
        table = table_text(["requirement", "verdict", "slack"], rows, "<<<") if self.evidence is None else ""
        notes = "\n".join(plain(f"{each.text}: {each.note}.") for each in self.requirements if each.note)
        verdict = f"{self._verdict()} ({count(self.nodes, 'node')}, {seconds_text(self.seconds)})."
        return paragraphs(table, notes, verdict, str(self.evidence or ""), *self._witnesses(), self._margin_text())

    def _verdict(self) -> str:
        if self.status == PROVED:
            return "Proved: every requirement holds for all parameter values"
        if self.evidence is not None:
            return failure_text(self.status, self.evidence)
        number, total = sum(each.status == self.status for each in self.requirements), len(self.requirements)
        some = "the requirement" if total == 1 else f"{number:,} of {total:,} requirements"
        if self.status == BROKEN:
            return f"Broken: {some} {'fails' if number == 1 else 'fail'} for some parameter values"
        why = f" before {stop_text(self.stopped)}" if self.stopped else ""
        return f"Undecided: {some} could be neither proved nor broken{why}"

    def _witnesses(self) -> list[str]:
        broken = [(each.text, each.at) for each in self.requirements if each.status == BROKEN and each.at]
        rest = ", which the JSON lists" * any(len(at) > MOST_SHOWN for _, at in broken)
        return [points_text({f"breaks {text}": at}, MOST_SHOWN) + rest for text, at in broken]

    def _margin_text(self) -> str:
        if self.margin is None:
            return ""
        lo, hi = self.margin
        if hi == 0:
            return f"Margin: none. Even with every parameter at the middle of its range, {self._failure}."
        if lo is None:
            return "Margin: none was proved."
        text = f"Margin: all is proved with every range scaled about its middle by {math.floor(lo * 1000) / 1000:g}"
        if hi is not None:
            return f"{text}; by {math.ceil(hi * 1000) / 1000:g}, {self._failure}."
        return f"{text}, the most that is tried." if lo == MOST_MARGIN else f"{text}. No failure was found beyond that."

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        result = {"format": 1, "status": self.status, "nodes": self.nodes, "seconds": self.seconds}
        result["requirements"] = [each.to_dict() for each in self.requirements]
        if self.margin:
            result["margin"] = list(self.margin)
        if self.stopped:
            result["stopped"] = self.stopped
        if self.evidence:
            result["evidence"] = self.evidence.to_dict()
        return result


def _slack_text(requirement: Requirement) -> str:
    """Rounded outward."""
    lo = _rounded(requirement.slack.lo, ROUND_FLOOR)
    hi = _rounded(requirement.slack.hi, ROUND_CEILING)
    if requirement.slack == Interval.entire():
        return ""
    return {PROVED: f"at least {lo}", BROKEN: f"falls to {hi}", UNDECIDED: f"between {lo} and {hi}"}[requirement.status]


def _rounded(end: float, rounding: str) -> str:
    return one_format([[Context(_DIGITS, rounding).plus(Decimal(end))]])[0][0]
