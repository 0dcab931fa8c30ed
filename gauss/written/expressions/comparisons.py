"""Requirements as text, such as "abs(s1) <= 235e6" and "1 < x < 2": their sides, and the signs between those."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from affine.decimals import quoted
from affine.errors import InputError
from affine.operands import shown
from gauss.written.expressions.tokens import canonical

# A name in backquotes may hold any sign.
_SIGN = re.compile(r"`[^`]*`|(?P<sign>[<>=!]+|[≤≥⩽⩾≠])")
_SENSES = {"<": (-1, True), ">": (1, True)}
_SENSES |= dict.fromkeys(("<=", "≤", "⩽"), (-1, False)) | dict.fromkeys((">=", "≥", "⩾"), (1, False))
_FORMS = 'use <, <=, > or >=, as in "x1 <= 2" or "1 <= x1 <= 2"'


class Comparison(NamedTuple):
    """sense * (left - right) >= 0, or > 0 if `strict`."""

    left: str
    right: str
    sense: int
    strict: bool


def comparisons(requirement: str) -> list[Comparison]:
    """One, or the two of a <= e <= b. The sides are not read."""
    text = canonical(requirement)
    signs = [match for match in _SIGN.finditer(text) if match["sign"]]
    if not signs:
        raise InputError(f"{quoted(text)} has no comparison; {_FORMS}")
    for sign in signs:
        if sign[0] not in _SENSES:
            raise InputError(
                f"unexpected {quoted(sign[0])} at character {sign.start() + 1} of {quoted(text)}; {_FORMS}"
            )
    if len(signs) > 2:
        raise InputError(f"{quoted(text)} has more than two comparisons; give it as several requirements")
    if len({_SENSES[sign[0]][0] for sign in signs}) > 1:
        raise InputError(f'the comparisons of {quoted(text)} point opposite ways; write "a <= e <= b"')
    starts, ends = [0, *(sign.end() for sign in signs)], [*(sign.start() for sign in signs), len(text)]
    sides = [text[start:end].strip() for start, end in zip(starts, ends, strict=True)]
    if not all(sides):
        raise InputError(f"a comparison of {quoted(text)} has nothing on one side")
    return [Comparison(sides[k], sides[k + 1], *_SENSES[sign[0]]) for k, sign in enumerate(signs)]


def requirement_texts(require: Any) -> tuple[str, ...]:
    """From None, one text, or a list of them."""
    if require is None or isinstance(require, str):
        return () if require is None else (require,)
    if isinstance(require, Mapping | bytes) or not isinstance(require, Iterable):
        raise InputError('require: give a list of comparisons, such as ["x1 <= 2"]')
    texts = tuple(require)
    for k, text in enumerate(texts):
        if not isinstance(text, str):
            raise InputError(f'require[{k + 1}]: give a comparison as text, such as "x1 <= 2", not {shown(text)}')
    return texts
