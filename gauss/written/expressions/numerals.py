"""Numbers and intervals as people type them: with decimal commas and thousands separators."""

import re
from fractions import Fraction

from affine.decimals import DOTS, PREFIXES, parse_interval, quoted, tidy
from affine.errors import InputError
from gauss.common.limits import MAX_TEXT
from gauss.written.expressions.doubts import check_prefixes, check_spread

_MARKED = re.compile(r"[0-9.,](?:[0-9.,'’]| (?=[0-9]{3}(?![0-9])))*")
_SPELLINGS = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?:([, '’])[0-9]{3})(?:\1[0-9]{3})*)(?:\.[0-9]*)?"),
    ",": re.compile(r"[0-9]+(?:,[0-9]+)?|,[0-9]+|[1-9][0-9]{0,2}(?:([. '’])[0-9]{3})(?:\1[0-9]{3})*(?:,[0-9]+)?"),
}
_PREFIX = f"[{''.join(PREFIXES)}]"
_UNSIGNED = rf"[0-9.,][0-9.,'’ ]*(?:[eE][-+]?[0-9]+ *)?(?:{_PREFIX} *)?"
_NUMBER = rf"(?:[-+] *)?{_UNSIGNED}"
_EVEN = rf"(?:{_NUMBER})?(?:±|\+/-) *{_NUMBER}%?|{_NUMBER}\+- *{_NUMBER}%?"
_LITERAL = re.compile(
    "|".join(
        [
            r"\[[^][]*\]",
            _NUMBER,
            _EVEN,
            rf"{_NUMBER}… *{_NUMBER}",
            rf"{_NUMBER}\( *(?:±|\+/?-) *{_NUMBER}(?:% *)?\)",
            rf"\( *(?:{_EVEN})\) ?(?:[eE][-+]?[0-9]+|{_PREFIX})",
            r"[-+]?[0-9]*[.,][0-9]+\([0-9]+\)(?:[eE][-+]?[0-9]+)?",
            # Uneven tolerances. With no percent sign, only these spacings tell them from arithmetic.
            rf"(?=.*%){_NUMBER}[-+] *{_UNSIGNED}(?:% *)?(?:/ *)?[-+] *{_UNSIGNED}%?",
            rf"{_NUMBER}(?:\+{_UNSIGNED}/ ?-|-{_UNSIGNED}/ ?\+){_UNSIGNED}",
            rf"{_NUMBER}(?<= )(?:\+{_UNSIGNED}(?<= )-|-{_UNSIGNED}(?<= )\+){_UNSIGNED}",
        ]
    )
)
_FOREIGN = re.compile(rf"[^-+0-9.,;/ ±%…()\[\]eE{''.join(PREFIXES)}]")
_NOT_FINITE = re.compile(r"[-+]? *(?:nan|inf|infinity|∞)", re.IGNORECASE)


def is_literal(text: str) -> bool:
    """Whether tidy text has the look of one number or one interval, and so is no expression."""
    return len(text) <= MAX_TEXT and bool(_LITERAL.fullmatch(_with_ellipsis(text)) or _NOT_FINITE.fullmatch(text))


def numerals(text: str) -> list[str]:
    """The runs of digits and marks in a literal."""
    return [] if _comma_parts_ends(text) else _MARKED.findall(_with_ellipsis(text))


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
    unwanted = re.compile(f"[^0-9{marks[0]}]")
    return _MARKED.sub(lambda match: unwanted.sub("", match[0]).replace(",", "."), _with_ellipsis(text))


def read_literal(text: str, *, prefixes: bool = False, mark: str | None = None) -> tuple[Fraction, Fraction]:
    """The exact ends of a number or an interval, in any spelling."""
    if len(text) > MAX_TEXT:
        raise InputError(f"{quoted(text)} is longer than {MAX_TEXT:,} characters, which is the limit")
    clean = re.sub(" +", " ", tidy(text))
    if is_literal(clean):
        clean = with_points(clean, mark)
    elif _FOREIGN.search(clean) and not _NOT_FINITE.search(clean):
        raise InputError(f'{quoted(text)} is not a number or an interval; write one such as "5 ± 1%", with no unit')
    if prefixes:
        check_prefixes(clean)
    ends = parse_interval(clean, prefixes=prefixes)
    check_spread(clean, *ends)
    return ends


def _with_ellipsis(text: str) -> str:
    """The dots between two ends as one sign, so that they are not taken for decimal marks."""
    return DOTS.sub("…", text) if ".." in text else text


def _comma_parts_ends(text: str) -> bool:
    return text.startswith("[") and not re.search(r"[;±…%]|\+/?-|\.\.", text)
