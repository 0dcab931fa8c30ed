"""Intervals in an expression that are not one of its tokens: "y = 2*10^3 ± 5%", "(4.5 ± 0.2)e-6 * x", "(1..2) / R"."""

import re

from affine.decimals import exact_text, parse_interval, quoted
from affine.errors import InputError
from gauss.common.limits import MAX_TEXT
from gauss.common.messages import warn
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.numerals import is_literal, read_literal
from gauss.written.expressions.operations import UNIT, ZERO, product, total
from gauss.written.expressions.parser import FREE, Linear, Scope, parse
from gauss.written.expressions.tokens import canonical, is_name

_NUMBER = r"(?:[0-9]{1,200}(?:\.[0-9]{0,200})?|\.[0-9]{1,200})(?:[eE][-+]?[0-9]{1,9})?"
_PLUS_MINUS = r"(?:±|\+/?-)"
_SHARE = rf"{_NUMBER} ?%"
# Signs that arithmetic never holds, or a spacing that it does not have, as in "5 +0.1/-0.2".
_SPREAD = re.compile(rf"[±…%]|\+/?-|\.\.| \+{_NUMBER} ?/ ?-| -{_NUMBER} ?/ ?\+|\.[0-9]{{1,200}}\([0-9]")
_SHARES = re.compile(
    rf"(?:{_PLUS_MINUS} ?{_SHARE}|\( ?{_PLUS_MINUS} ?{_SHARE} ?\)|[-+] ?{_SHARE} ?(?:/ ?)?[-+] ?{_SHARE})$"
)
_RADIUS = re.compile(rf"(?:±|\+/-)([^±()+]{{1,300}})$|\( ?{_PLUS_MINUS}([^±()+]{{1,300}})\)$")
_AMOUNT = re.compile(rf"{_NUMBER}(?: ?°| ?deg)?")
_ANGLE = re.compile(rf"([-+]?{_NUMBER})( ?°| ?deg)? ?{_PLUS_MINUS} ?({_NUMBER})( ?°| ?deg)?")
_END = re.compile(rf" *([-+]?{_NUMBER}) ?([°º]|deg(?:rees?)?)? *")
_POWER_OF_TEN = r"[*×·⋅] ?10(?:(?:\^|\*\*)-?[0-9]+|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
_INNER = re.compile(
    r"\([^][(),]*\)(?:[eE][-+]?[0-9]+)?"
    rf"|(?:^|(?<=^-)|(?<=[(=])|(?<=[(= ]-)|(?<=[-+=] )){_NUMBER} ?\( ?{_PLUS_MINUS}[^][(),]*\)"
)
_TOKEN = re.compile(rf"\( *(?:[-+]?{_NUMBER} *)?{_PLUS_MINUS}[^()]*\)")  # what the parser reads as it is
_UNEVEN = re.compile(rf"[-+]?{_NUMBER} ?[-+]{_NUMBER}(?P<between> | ?/ ?)[-+]{_NUMBER}")  # arithmetic too
_SUM = re.compile(r"(?<![0-9.][eE])(?<=[^-+*/^×·⋅÷ ]) *[-+]")


def may_hold_tolerance(text: str) -> bool:
    return len(text) <= MAX_TEXT and _SPREAD.search(text) is not None


def with_shared_degrees(ends: list[str]) -> list[str]:
    """The ends of a range, which come from one text. In "-30..30°" the sign of degrees is for both numbers."""
    matches = [match for end in ends if (match := _END.fullmatch(end))]
    if len(matches) == len(ends) and any(match[2] for match in matches):
        return [f"{match[1]}°" for match in matches]
    return ends


def parse_with_tolerances(text: str, scope: Scope, *, equation: bool = False) -> Linear:
    """As `parse`. An expression, or a side of an equation, can also be an interval or end in a tolerance."""
    text = canonical(text)
    sides = [side.strip() for side in re.split("==?", text, maxsplit=1)] if equation else [text]
    for side in sides if equation else ():
        if is_literal(side) and _UNEVEN.fullmatch(side) and not may_hold_tolerance(side):
            warn(f'{quoted(side)} is read as a sum; if it is a tolerance, write the two ends, as in "[4.8, 5.1]"')
    if not may_hold_tolerance(text):
        return parse(text, scope, equation=equation)
    if len(sides) == 1 and not equation:
        return _side(text, scope)
    if len(sides) == 1 or not all(sides) or not any(_is_interval(side) or _tail(side) for side in sides):
        return parse(_bracketed(text), scope, equation=True)
    left, right = (_side(side, scope) for side in sides)
    return {j: total([left.get(j, ZERO), -right.get(j, ZERO)]) for j in left | right}


def _side(text: str, scope: Scope) -> Linear:
    if _is_interval(text):
        _note_quotient(text)
        return {FREE: scope.interval(*read_literal(text))}
    if (angle := _ANGLE.fullmatch(text)) and (angle[2] or angle[4]):
        return parse(f"({angle[1]} ± {angle[3]})°", scope)  # in "30 ± 1°" the sign of degrees is for both numbers
    if not (tail := _tail(text)):
        return parse(_bracketed(text), scope)
    head = text[: tail.start()].strip()
    centre = parse(_bracketed(head), scope)
    number = centre[FREE].value if centre.keys() == {FREE} else None
    if tail.re is _SHARES:
        if _is_sum(head):
            raise InputError(f"the percentage in {quoted(text)} may be of the sum or of its last term; add brackets")
        return _with_shares(centre, tail[0], scope)
    radius = parse(tail[1] or tail[2], scope)
    if radius.keys() != {FREE}:
        raise InputError(f"the tolerance of {quoted(text)} is an unknown")
    if number is not None and (size := radius[FREE].value) is not None:
        return {FREE: scope.interval(number - abs(size), number + abs(size))}
    spread = product([radius[FREE], scope.interval(*parse_interval("± 1"))])
    return centre | {FREE: total([centre.get(FREE, ZERO), spread])}


def _with_shares(centre: Linear, shares: str, scope: Scope) -> Linear:
    """The centre with a tolerance in percent. That is of its size, so "+10% -5%" lifts a negative number by 10% too."""
    if centre.keys() == {FREE} and (number := centre[FREE].value) is not None:
        lo, hi = parse_interval(f"{1 if number >= 0 else -1} {shares}")
        return {FREE: scope.interval(lo * abs(number), hi * abs(number))}
    lo, hi = parse_interval(f"1 {shares}")
    if lo + hi != 2:
        raise InputError(f'an uneven tolerance needs a number before it; write a factor, as in "p * (1 {shares})"')
    factor: Expression = scope.interval(lo, hi) if lo < hi else UNIT
    return {j: product([coefficient, factor]) for j, coefficient in centre.items()}


def _is_interval(text: str) -> bool:
    """Whether the text is one interval. Its numbers have a decimal point, as all do in an expression."""
    return may_hold_tolerance(text) and is_literal(text) and ("," not in text or text.startswith("["))


def _note_quotient(interval: str) -> None:
    """Inside an expression, "5 +0.1/-0.2" may be meant as a sum and a quotient."""
    if (match := _UNEVEN.fullmatch(interval)) and "/" in match["between"]:
        lo, hi = map(exact_text, parse_interval(interval))
        warn(f"{quoted(interval)} is read as the interval [{lo}, {hi}], not as arithmetic")


def _tail(text: str) -> re.Match[str] | None:
    """The tolerance that ends the text, if it is clear where it ends and that it is for all before it."""
    tail = _SHARES.search(text) or _RADIUS.search(text)
    head = text[: tail.start()].strip() if tail else ""
    if not tail or not head or head[-1] in "+-*/^×·⋅÷" or (tail[0][0] == "(" and is_name(head.split()[-1][-1])):
        return None
    if tail.re is _SHARES:
        return tail
    radius = (tail[1] or tail[2]).strip()
    # In "4.5 ± 0.2*10^-6", the power may be meant for both numbers.
    scaled = re.fullmatch(rf"{_NUMBER} ?{_POWER_OF_TEN}", radius) and re.search(f"{_POWER_OF_TEN}$", head)
    return tail if scaled or is_name(radius) or _AMOUNT.fullmatch(radius) else None


def _is_sum(text: str) -> bool:
    depth, outside = 0, []
    for character in text:
        depth += (character in "([") - (character in ")]")
        if not depth:
            outside.append(character)
    return _SUM.search(" ".join("".join(outside).split())) is not None


def _bracketed(text: str) -> str:
    """The text with square brackets around the intervals that the parser would not know."""

    def one(match: re.Match[str]) -> str:
        word = match[0]
        inside = word[1:-1].strip() if word[0] + word[-1] == "()" else word
        after_name = is_name(text[match.start() - 1 : match.start()] or " ")
        if not _is_interval(inside) or (_TOKEN.fullmatch(word) and not after_name):
            return word
        _note_quotient(inside)
        return f"([{inside}])"

    return _INNER.sub(one, text)
