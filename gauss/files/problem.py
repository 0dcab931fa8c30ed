"""Problem files: one schema, in TOML or JSON."""

import json
import os
import re
import sys
from typing import Any

from affine.decimals import quoted, tidy
from affine.errors import InputError
from gauss.files.source import Path, decode, read_bytes
from gauss.messages import unknown

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FORMAT = 1

_DATA = ("A", "b", "ties", "parameters", "unknowns", "equations", "outputs", "shape")
_KEYS = {key.lower(): key for key in (*_DATA, "title", "source", "notes", "format")}


def read_problem(path: Path) -> dict[str, Any]:
    """The arguments of System. Numbers with a point or an exponent stay text, and so exact."""
    text = decode(read_bytes(path))
    is_json = os.fspath(path).lower().endswith(".json") or text.lstrip().startswith("{")
    try:
        return _arguments(_json(text) if is_json else _toml(text))
    except RecursionError:
        raise InputError("its lists are nested too deeply") from None


def _json(text: str) -> Any:
    try:
        return json.loads(text, parse_float=str, parse_constant=str, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None


def _toml(text: str) -> Any:
    try:
        return tomllib.loads(text, parse_float=lambda number: re.sub("_", "", number))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {quoted(key)} is given twice")
        table[key] = value
    return table


def _arguments(document: Any) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise InputError('a problem is an object with keys, such as {"A": [[2]], "b": [1]}')
    for key in document:
        if tidy(key).lower() not in _KEYS:
            raise unknown("key", key, _KEYS.values())
    problem = _without_repeats([(_KEYS[tidy(key).lower()], value) for key, value in document.items()])
    if str(problem.get("format", FORMAT)) != str(FORMAT):
        raise InputError(f"format: this version reads format {FORMAT}, not {quoted(str(problem['format']))}")
    return {key: problem[key] for key in _DATA if key in problem} | {"title": tidy(str(problem.get("title") or ""))}
