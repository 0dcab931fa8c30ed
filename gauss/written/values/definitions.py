"""The values of named parameters: ranges, or formulas that may use one another in any order."""

import re
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from affine.decimals import DOTS, PREFIXES, quoted, tidy
from affine.errors import InputError
from gauss.common.limits import MAX_TEXT
from gauss.common.messages import at, warn
from gauss.written.expressions.algebra import ONE, Expression
from gauss.written.expressions.doubts import check_prefixes, refuse_difference
from gauss.written.expressions.numerals import is_literal
from gauss.written.expressions.ranges import Span
from gauss.written.expressions.tokens import DECIMAL, NAME, canonical, key_of
from gauss.written.expressions.tolerances import with_shared_degrees
from gauss.written.values.containers import is_list
from gauss.written.values.entries import Entry, is_sympy, read_entry, read_range
from gauss.written.values.quantities import is_quantity

_WORD = re.compile(rf"(?P<number>{DECIMAL})(?P<suffix>{NAME})?|(?P<name>{NAME})|`(?P<quoted>[^`]+)`")
_WITH_UNIT = re.compile(
    r"[-+\[( ]*[0-9.][-+0-9.,;/±%…eE()\] ]*(?<![-+/(,;± ]) ?(?!deg\b|[eE][-+]?[0-9]|(?<! )j\b)[^\W\d²³¹⁰-⁹]"
)


class Definition(NamedTuple):
    name: str
    parts: list[Entry]  # a range, a form or a formula; or two of them, for the lower and the upper end


def definitions_of(values: list[tuple[str, Any]], keys: Collection[str]) -> list[Definition]:
    """`keys` are those of all the parameters. A large system gives the same range to many, and it is read once."""
    ranges: dict[str, list[Entry]] = {}
    definitions = []
    for name, value in values:
        parts = ranges.get(value) if type(value) is str else None
        definitions.append(Definition(name, parts) if parts else _definition(name, value, keys))
        if not parts and type(value) is str and not value[-1].isalpha() and is_literal(tidy(value)):
            ranges[value] = definitions[-1].parts
    return definitions


def _definition(name: str, value: Any, keys: Collection[str]) -> Definition:
    with at(f"parameter {name}"):
        if is_quantity(value):
            return Definition(name, [read_entry(value)])
        try:
            span = read_range(value)
        except InputError:
            if not (parts := _formulas(value, keys)):
                raise
            return Definition(name, parts)
    if isinstance(value, str):
        _check_prefix_is_no_name(name, tidy(value), keys)
    return Definition(name, [span])


def _check_prefix_is_no_name(name: str, text: str, keys: Collection[str]) -> None:
    letter = text[-1]
    if letter in PREFIXES and key_of(letter) in keys and letter != name and re.fullmatch(rf"{DECIMAL}.", text):
        warn(f'"{letter}" in {quoted(text)} is read as a prefix; for the parameter, write "{text[:-1]}*{letter}"')


def _formulas(value: Any, keys: Collection[str]) -> list[Entry]:
    """The parts of a value that is no plain range. There are none if it seems to be a faulty one."""
    if isinstance(value, str) and len(value) > MAX_TEXT:
        return []
    ends = with_shared_degrees(_ends(tidy(value))) if isinstance(value, str) else list(value) if is_list(value) else []
    if len(ends) == 2:
        if not any(is_sympy(end) or (isinstance(end, str) and _is_formula(tidy(end), keys)) for end in ends):
            return []
        return [_formula(end, keys) for end in ends]
    if is_sympy(value) or (isinstance(value, str) and _is_formula(tidy(value), keys)):
        return [_formula(value, keys)]
    return []


def _ends(text: str) -> list[str]:
    """The two ends in "[0, pi/2]" or "0..pi/2"."""
    if not (text.startswith("[") and text.endswith("]") and text.count("[") == 1):
        ends = DOTS.split(text)
        return ends if all(end.count("(") == end.count(")") and end.strip() and "[" not in end for end in ends) else []
    depth, cuts = 0, []
    for k, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if character in ",;" and not depth:
            cuts.append(k)
    return [text[1 : cuts[0]], text[cuts[0] + 1 : -1]] if len(cuts) == 1 else []


def _is_formula(text: str, keys: Collection[str]) -> bool:
    """Whether the text is meant as one. A number with a unit after it is not."""
    if not text or is_literal(text):
        return False
    return not _WITH_UNIT.match(_without_prefixes(text, keys))


def _formula(value: Any, keys: Collection[str]) -> Entry:
    if not isinstance(value, str):
        return read_range(value) if is_quantity(value) else read_entry(value)
    text = canonical(value)
    if is_literal(text):
        return read_range(text)
    refuse_difference(text)
    if (plain := _without_prefixes(text, keys)) != text:
        check_prefixes(" ".join(match[0] for match in _WORD.finditer(text) if match["suffix"]))
    return read_entry(plain)


def _without_prefixes(text: str, keys: Collection[str]) -> str:
    """With "4.7e3" for "4.7k", unless the letter is also a parameter."""

    def one(match: re.Match[str]) -> str:
        number, letter = match["number"], match["suffix"]
        if letter not in PREFIXES or key_of(letter) in keys or "e" in number.lower():
            return match[0]
        return f"{number}e{PREFIXES[letter]}"

    return _WORD.sub(one, text)


def keys_in(text: str) -> Iterator[str]:
    """Of each name in the text, as often as it stands there."""
    words = (match["name"] or match["suffix"] or match["quoted"] for match in _WORD.finditer(text))
    return (key_of(word) for word in words if word)


def in_order(definitions: list[Definition]) -> Iterator[Definition]:
    """In the given order, except that each comes after those that it uses."""
    waiting = {key_of(each.name): each for each in definitions}

    def uses(key: str) -> Iterator[str]:
        return (used for part in waiting[key].parts if isinstance(part, str) for used in keys_in(part))

    for start in list(waiting):
        path = {start: uses(start)} if start in waiting else {}  # each uses the next, and those left in its iterator
        while path:
            last = next(reversed(path))
            used = next((key for key in path[last] if key in waiting), None)
            if used is None:
                del path[last]
                yield waiting.pop(last)
            elif used in path:
                circle = [waiting[key].name for key in [*path][[*path].index(used) :]]
                shown = circle if len(circle) <= 12 else [*circle[:10], "...", circle[-1]]
                raise InputError(
                    f"parameter {circle[0]}: it is defined in a circle: {' -> '.join([*shown, circle[0]])}"
                )
            else:
                path[used] = uses(used)


def own_range(value: Expression, first: int, spans: list[Span]) -> Span | None:
    """The range of c + d p, where p is the only interval in the formula, numbered `first`. None for any other value."""
    own = frozenset([(first, 1)])
    if len(spans) > 1 or not value.terms.keys() <= {ONE, own}:
        return None
    c, d = (value.terms.get(monomial, Fraction(0)) for monomial in (ONE, own))
    ends = [c + d * end for end in spans[0]] if spans else [c]
    return min(ends), max(ends)


def check_size(text: str, sizes: Mapping[str, int]) -> None:
    """Formulas that each use the last one twice double in length. `sizes` has the size of each by its key."""
    if sizes and len(text) <= MAX_TEXT and sum(sizes.get(key, 0) for key in keys_in(canonical(text))) > MAX_TEXT:
        raise InputError(
            f"with its parameters written out, {quoted(text)} has more than {MAX_TEXT:,} parts, which is the limit"
        )
