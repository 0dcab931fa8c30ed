"""What these questions share: the part of a system that they read, and how their results speak of it."""

from dataclasses import replace

from affine.errors import InputError
from gauss.exact.system import System, is_complex, is_linearised
from pps.findings import Question
from pps.result import Hull
from pps.run.run import Run


def check_real(system: System, what: str) -> None:
    if is_complex(system):
        raise InputError(f"the entries are complex; {what} can be bounded only for real ones")


def result_of(run: Run, system: System, question: Question) -> Hull:
    """`system` has the parameters that the witnesses name."""
    result = replace(run.result(), _system=system, _question=question)
    if result.status == "singular" and is_linearised(system):
        return replace(result, status="undecided", evidence=None)  # no inputs need give the matrix that was found
    return result
