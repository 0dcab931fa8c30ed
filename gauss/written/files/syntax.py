"""TOML and JSON text as Python values. A number with a point or an exponent stays text, and so exact."""

import json
import re
import sys
from collections.abc import Callable
from typing import Any

from affine.decimals import MAX_DIGITS, quoted, tidy
from affine.errors import InputError
from gauss.common.limits import MAX_DEPTH, MAX_TEXT
from gauss.written.files.cells import Stored

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

TOO_MANY_DIGITS = f"a whole number has more than {MAX_DIGITS} digits, which is the limit"

_LONG_NUMBER = re.compile(rf"(?<![0-9a-fA-F_])[0-9a-fA-F_]{{{MAX_TEXT + 1}}}")
_BARE_KEY = re.compile(r"""(^ *|[{,] *)(\w[\w\u0300-\u036f]*)(?= *=)""")
_STRING = re.compile(r"""("[^"\\\n]*(?:\\.[^"\\\n]*)*"|(?<!\w)'[^'\n]*')""")
_LONG_KEY = re.compile(rf"""(?:^|[{{,\[])[ \t]*(?:(?:[\w-]+|"[^"\n]*"|'[^'\n]*')[ \t]*\.[ \t]*){{{MAX_DEPTH}}}""", re.M)


def from_json(text: str) -> Any:
    def load(text: str) -> Any:
        return json.loads(text, parse_float=Stored, parse_constant=Stored, object_pairs_hook=without_repeats)

    _check_lengths(text)
    try:
        return _forgiving(load, text, json.JSONDecodeError)
    except json.JSONDecodeError as error:
        raise _syntax_error("JSON", error.msg, error.doc, error.lineno, error.colno) from None


def from_toml(text: str) -> Any:
    def load(text: str) -> Any:
        return tomllib.loads(text, parse_float=lambda number: Stored(number.replace("_", "")))

    _check_lengths(text)
    if _LONG_KEY.search(text):  # the parser's time and memory grow with the square of a dotted key's length
        raise InputError(f"a key is nested more than {MAX_DEPTH} deep, which is the limit")
    try:
        return _forgiving(load, text, tomllib.TOMLDecodeError)
    except tomllib.TOMLDecodeError as error:
        lines = text.rstrip().split("\n")
        message = str(error).replace("end of document", f"line {len(lines)}, column {len(lines[-1]) + 1}")
        match = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", message, re.DOTALL)
        if not match:
            raise InputError(f"not valid TOML: {error}") from None
        hint = '; put a value that is not a plain number in quotes, as in "5 ± 1%"'
        cause = match[1] + (
            hint if match[1].startswith(("Expected newline", "Invalid value", "Unclosed array")) else ""
        )
        raise _syntax_error("TOML", cause, text, int(match[2]), int(match[3])) from None


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} is given twice")
        table[key] = value
    return table


def _check_lengths(text: str) -> None:
    """The TOML parser's pattern for a number keeps over a hundred bytes for each digit, so it must see no long one."""
    if match := _LONG_NUMBER.search(text):
        line, column = text.count("\n", 0, match.start()) + 1, match.start() - text.rfind("\n", 0, match.start())
        raise InputError(
            f"line {line}, column {column}: a number has more than {MAX_DIGITS} digits, which is the limit"
        )


def _forgiving(load: Callable[[str], Any], text: str, syntax_error: type[Exception]) -> Any:
    try:
        try:
            return load(text)
        except syntax_error:
            return load("\n".join(map(_mended, text.split("\n"))))
    except RecursionError:
        raise InputError("its lists are nested too deeply") from None
    except ValueError as error:
        if isinstance(error, syntax_error | InputError):
            raise
        raise InputError(TOO_MANY_DIGITS) from None


def _mended(line: str) -> str:
    """The line with plain spaces, minus signs and quotes, and with quotes around keys such as α."""
    if line.isascii():
        return line
    line = line if '"' in line else re.sub("[“”„]", '"', line)
    parts = _STRING.split(" " * (len(line) - len(line.lstrip())) + tidy(line))
    parts[::2] = [_BARE_KEY.sub(r'\1"\2"', part) for part in parts[::2]]
    return "".join(parts)


def _syntax_error(language: str, cause: str, text: str, line: int, column: int) -> InputError:
    near = text.split("\n")[line - 1][max(column - 30, 0) : column + 25].strip()
    return InputError(
        f"line {line}, column {column}" + f", near {quoted(near)}" * bool(near) + f": not valid {language}: {cause}"
    )
