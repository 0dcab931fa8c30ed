"""Requirements on a system, each as one or two limits on an output. Nothing here loads the compiler."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple, NoReturn

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import LEAST_SPARSE
from gauss.common.messages import at
from gauss.exact.objectives import Objective
from gauss.exact.system import System, is_complex, with_outputs
from gauss.written.expressions.comparisons import Comparison, comparisons
from gauss.written.expressions.parser import FREE, Scope, parse

_ABS = re.compile(r"\s*abs\s*\((.+)\)\s*")


class Limit(NamedTuple):
    """sense * output >= limit, or > if `strict`. The output is named by its text."""

    output: str
    sense: int
    limit: Fraction
    strict: bool


def limits_of(requirement: str) -> list[Limit]:
    return [_limit(comparison) for comparison in comparisons(requirement)]


def read_requirements(
    system: System, texts: Sequence[str], numbers: Sequence[int] = ()
) -> tuple[System, dict[str, Objective], list[list[Limit]]]:
    """The system with the outputs that the requirements speak of; those outputs; and the limits of each requirement.

    `numbers` are their places in a longer list, from zero.
    """
    try:
        return _read(system, texts, "require")
    except InputError:
        for k, text in zip(numbers or range(len(texts)), texts, strict=True):  # to tell which one it is
            _read(system, [text], f"require[{k + 1}]")
        raise


def _read(system: System, texts: Sequence[str], place: str) -> tuple[System, dict[str, Objective], list[list[Limit]]]:
    with at(place):
        limits = [limits_of(text) for text in texts]
    if system.shape[1] >= LEAST_SPARSE and not is_complex(system):  # the energy bound takes only linear outputs
        limits = [[side for limit in each for side in _without_abs(limit)] for each in limits]
    pairs = [each[:2] for text in texts for each in comparisons(text)]
    # A difference would hide the place of a mistake, and imaginary parts that cancel.
    if subtracted := [side for pair in pairs if all(_number(side) is None for side in pair) for side in pair]:
        _with_real_outputs(system, subtracted, place)
    return *_with_real_outputs(system, [limit.output for each in limits for limit in each], place), limits


def _without_abs(limit: Limit) -> list[Limit]:
    """abs(z) <= c says that z <= c and z >= -c."""
    match = _ABS.fullmatch(limit.output)
    if not match or limit.sense > 0 or min(accumulate((c == "(") - (c == ")") for c in match[1])) < 0:
        return [limit]
    return [limit._replace(output=match[1], sense=sense) for sense in (1, -1)]


def _with_real_outputs(system: System, texts: list[str], place: str) -> tuple[System, dict[str, Objective]]:
    system, objectives = with_outputs(system, list(dict.fromkeys(texts)), place)
    for text in texts:
        if text not in objectives:
            raise InputError(f"{place}: {quoted(text)} is complex, so it has no order; compare its abs, re, im or arg")
    return system, objectives


def _limit(comparison: Comparison) -> Limit:
    left, right, sense, strict = comparison
    if (number := _number(right)) is not None:
        return Limit(left, sense, sense * number, strict)
    if (number := _number(left)) is not None:
        return Limit(right, -sense, -sense * number, strict)
    return Limit(f"({left}) - ({right})", sense, Fraction(0), strict)


def _number(text: str) -> Fraction | None:
    """The rational number that the text is, if it is one."""

    def refuse(*_: object) -> NoReturn:
        raise InputError("it is no plain number")

    try:
        value = parse(text, Scope({}, refuse, refuse))
    except InputError:
        return None
    return value[FREE].value if value.keys() == {FREE} else None
