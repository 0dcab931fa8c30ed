"""What the checker answers."""

from dataclasses import dataclass
from fractions import Fraction

from affine.decimals import exact_text
from gauss.common.text_tables import paragraphs, plain, table_text

KINDS = SQUARE, LEAST_SQUARES, OVERDETERMINED = "square system", "least squares", "overdetermined system"
_SOLUTION = {
    SQUARE: "solution of the square system",
    LEAST_SQUARES: "least-squares solution",
    OVERDETERMINED: "solution of the overdetermined system",
}


@dataclass(frozen=True)
class Verdict:
    """True if the claim follows; else `failure` names the first step that fails.

    The claim is that the solutions of the `problem` are unique, lie in `outer`, and meet the `requirements`. It is a
    "square system", "least squares" or an "overdetermined system"; the last need not have a solution. `outer` has two
    exact bounds for each unknown that the certificate names. `outputs` are the texts of those that it defines itself.
    """

    problem: str
    outer: dict[str, tuple[Fraction, Fraction]]
    failure: str | None = None
    requirements: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.failure is None

    def __str__(self) -> str:
        each = _SOLUTION[self.problem]
        if not self:
            return plain(f"Rejected: {self.failure}.") + f"\nThe claim about each {each} is not proved."
        rows = [[name, *map(exact_text, ends)] for name, ends in self.outer.items()]
        claims = ["in these ranges"] * bool(rows) + ["meets these requirements"] * bool(self.requirements)
        each += ", if there is one," * (self.problem == OVERDETERMINED)
        return paragraphs(
            table_text(["unknown", "lower", "upper"], rows) if rows else "",
            "\n".join(plain(f"The certificate defines {text}") for text in self.outputs if "=" in text),
            "\n".join(map(plain, self.requirements)),
            f"Verified in exact arithmetic: for all parameter values, the {each} is unique and {' and '.join(claims)}.",
        )
