"""Numbers and intervals as people type them: with decimal commas and thousands separators."""

import re
from fractions import Fraction

from affine.decimals import PREFIXES, parse_interval, quoted, tidy
from affine.errors import InputError
from gauss.expressions.doubts import check_prefixes
from gauss.limits import MAX_TEXT

_MARKED = re.compile(r"[0-9.,](?:[0-9.,'’]| (?=[0-9]{3}(?![0-9])))*")
_SPELLINGS = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:([, '’])[0-9]{3})(?:\1[0-9]{3})*)(?:\.[0-9]*)?"),
    ",": re.compile(r"[0-9]+(?:,[0-9]+)?|,[0-9]+|[1-9][0-9]{0,2}(?:([. '’])[0-9]{3})(?:\1[0-9]{3})*(?:,[0-9]+)?"),
}
_NUMBER = rf"(?:[-+] *)?[0-9.,][0-9.,'’ ]*(?:[eE][-+]?[0-9]+ *)?(?:[{''.join(PREFIXES)}] *)?"
_LITERAL = re.compile(rf"\[[^][]*\]|{_NUMBER}|(?:{_NUMBER})?(?:±|\+/-) *{_NUMBER}%?|{_NUMBER}\+- *{_NUMBER}%?")
_FOREIGN = re.compile(rf"[^-+0-9.,;/ ±%\[\]eE{''.join(PREFIXES)}]")
_NOT_FINITE = re.compile(r"[-+]? *(?:nan|inf|infinity|∞)", re.IGNORECASE)


def is_literal(text: str) -> bool:
    """Whether tidy text has the look of one number or one interval, and so is no expression."""
    return len(text) <= MAX_TEXT and bool(_LITERAL.fullmatch(text) or _NOT_FINITE.fullmatch(text))


def numerals(text: str) -> list[str]:
    """The runs of digits and marks in a literal."""
    return [] if _comma_parts_ends(text) else _MARKED.findall(text)


def possible_marks(numeral: str) -> str:
    """The decimal marks under which the digits spell a number: ".", ",", both or neither."""
    return "".join(mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(numeral))


def with_points(text: str, mark: str | None = None) -> str:
    """A tidy literal with decimal points and no thousands separators.

    If the decimal mark is not known, the literal's own numbers settle it. "1.234" then has a decimal point, and "1,234"
    is refused.
    """
    found = numerals(text)
    marks = [each for each in mark or ".," if all(each in possible_marks(numeral) for numeral in found)]
    if not marks:
        raise InputError(f"{quoted(text)} is not a number" + (f' with the decimal mark "{mark}"' if mark else ""))
    if len(marks) == 2 and any("," in numeral for numeral in found):
        raise InputError(f"the comma in {quoted(text)} may mark decimals or thousands; use a point, or no mark")
    if not found:
        return text
    return _MARKED.sub(lambda match: re.sub(f"[^0-9{marks[0]}]", "", match[0]).replace(",", "."), text)


def read_literal(text: str, *, prefixes: bool = False, mark: str | None = None) -> tuple[Fraction, Fraction]:
    """The exact ends of a number or an interval, in any spelling."""
    clean = re.sub(" +", " ", tidy(text))
    if is_literal(clean):
        clean = with_points(clean, mark)
    elif _FOREIGN.search(clean) and not _NOT_FINITE.search(clean):
        raise InputError(f'{quoted(text)} is not a number or an interval; write one such as "5 ± 1%", with no unit')
    if prefixes:
        check_prefixes(clean)
    return parse_interval(clean, prefixes=prefixes)


def _comma_parts_ends(text: str) -> bool:
    return text.startswith("[") and ";" not in text
