"""Problem files: one schema in TOML or JSON, or a table."""

import os
import re
from collections.abc import Iterator
from typing import Any

from affine.decimals import MAX_DIGITS, quoted, tidy
from affine.errors import InputError
from gauss.common.limits import FORMAT, MAX_DEPTH
from gauss.common.messages import at, unknown
from gauss.written.expressions.numerals import is_literal
from gauss.written.files.cells import check_mark, is_ambiguous, marks_shown, normal_text
from gauss.written.files.source import Path, decode, is_workbook, read_bytes
from gauss.written.files.syntax import TOO_MANY_DIGITS, from_json, from_toml, without_repeats
from gauss.written.files.table import table_of
from gauss.written.files.table_system import problem_of

_TOO_LONG = 10**MAX_DIGITS
_DATA = ("A", "b", "M", "ties", "parameters", "unknowns", "equations", "outputs", "require", "shape")
_KEYS = {key.lower(): key for key in (*_DATA, "title", "source", "notes", "format")}
_ASSIGNMENT = re.compile(rf"""^[^\S\n]*["']?(?:{"|".join(_KEYS)})["']?[^\S\n]*=""", re.IGNORECASE | re.MULTILINE)


def read_problem(
    path: Path, sheet: str | None, decimal: str | None, fixed_point: bool = False, needs_b: bool = True
) -> dict[str, Any]:
    """The arguments of System. The ending .toml, .json, .csv or .tsv tells the format; else the content does."""
    data, suffix = read_bytes(path), os.path.splitext(path)[1].lower()
    if is_workbook(data) or suffix in (".csv", ".tsv") or sheet is not None:
        return problem_of(table_of(data, sheet, decimal), fixed_point, needs_b)
    text = decode(data)
    if text.startswith("%%MatrixMarket"):
        raise InputError("a Matrix Market file holds one matrix; give its path to System.from_matrices, in Python")
    if suffix == ".json" or tidy(text[:1000]).startswith("{"):
        return _arguments(from_json(text), decimal)
    if suffix == ".toml" or _ASSIGNMENT.search(text):
        return _arguments(from_toml(text), decimal)
    return problem_of(table_of(text.encode(), None, decimal), fixed_point, needs_b)


def _arguments(document: Any, decimal: str | None) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise InputError('a problem is an object with keys, such as {"A": [[2]], "b": [1]}')
    problem = without_repeats([(_KEYS.get(tidy(key).lower()) or key, value) for key, value in document.items()])
    slots = list(_slots(problem, 0))
    if tidy(str(problem.get("format", FORMAT))) not in (str(FORMAT), f"{FORMAT}.0"):
        raise InputError(f"format: this version reads format {FORMAT}, not {quoted(str(problem['format']))}")
    for key in problem:
        if key not in _KEYS.values():
            raise unknown("key", key, _KEYS.values())
    _check_order(problem)
    _settle_marks(
        [slot for slot in slots if slot[0] is not problem and slot[0] is not problem.get("unknowns")], decimal
    )
    return {key: problem[key] for key in _DATA if key in problem} | {"title": tidy(str(problem.get("title") or ""))}


def _check_order(problem: dict[str, Any]) -> None:
    """In TOML, a key that follows a [table] belongs to it."""
    for table in ("parameters", "outputs"):
        for key in problem[table] if isinstance(problem.get(table), dict) else ():
            lost = key in ("A", "b", "M") and "equations" not in problem and not _is_used(key, problem, table)
            if key not in problem and (lost or key in ("ties", "unknowns", "equations", "require", "title")):
                raise InputError(f"{key} stands inside [{table}]; move it above the first line that opens a [table]")


def _is_used(name: str, problem: dict[str, Any], table: str) -> bool:
    """Whether the name is an ordinary one of its table. A file may lack b and M, but no name stands for a matrix."""
    value = problem[table][name]
    if name == "A" or (isinstance(value, list) and any(isinstance(item, list | dict) for item in value)):
        return False
    texts = problem.get("A"), problem.get("M"), list(problem[table].values())
    return name == "M" or re.search(rf"\b{name}\b", str(texts)) is not None


def _slots(container: Any, depth: int) -> Iterator[tuple[Any, Any]]:
    """The container and the key of each text that holds a point or a comma."""
    if depth > MAX_DEPTH:
        raise InputError(f"its lists are nested more than {MAX_DEPTH} deep, which is the limit")
    for key, value in container.items() if isinstance(container, dict) else enumerate(container):
        if isinstance(value, str):
            if "." in value or "," in value:
                yield container, key
        elif isinstance(value, dict | list):
            yield from _slots(value, depth + 1)
        elif isinstance(value, int) and abs(value) >= _TOO_LONG:
            raise InputError(TOO_MANY_DIGITS)


def _settle_marks(slots: list[tuple[Any, Any]], decimal: str | None) -> None:
    """Let the other numbers in quotes settle "1,234". Among decimal commas, "1.234" is not to be trusted."""
    check_mark(decimal)
    texts = {text: tidy(text) for holder, key in slots if type(text := holder[key]) is str}
    doubtful = {text for text, clean in texts.items() if is_literal(clean) and is_ambiguous(clean)}
    shown = marks_shown(texts.values()) if doubtful else set()
    for holder, key in slots:
        if type(text := holder[key]) is str and text in doubtful and (decimal or len(shown) == 1):
            mark = decimal or (None if shown == {","} and "." in text else min(shown))
            with at(key if isinstance(key, str) else "an entry"):
                holder[key] = normal_text(texts[text], mark)
