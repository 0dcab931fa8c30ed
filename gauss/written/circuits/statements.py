"""The statements of a netlist and of the files that it includes, and the words of a statement."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from affine.decimals import quoted, tidy
from affine.errors import InputError
from gauss.common.limits import MAX_DEPTH, MAX_FILE_BYTES, MAX_TEXT
from gauss.common.messages import at, option, warn
from gauss.written.circuits.limits import MAX_STATEMENTS
from gauss.written.files.source import decode, label_of, read_bytes

_COMMENT = re.compile(r"^[*#]|;|(?:^|\s)\$(?:\s|$)|(?:^|\s)//")
_BLOCKS = {".control": ".endc", ".aliases": ".endaliases"}
_INCLUDES = (".include", ".inc", ".incl", ".lib")
# These come with a simulator. Of what they define, only the opamp is linear, and that is built in.
_STOCK = re.compile(r"opamp\.sub|nomd?\.lib|standard\.[a-z]+", re.IGNORECASE)
_OPENING, _CLOSING = "({", ")}"


class Statement(NamedTuple):
    text: str  # on one line, with single blanks and no comment
    place: str  # such as "line 3" or "parts.lib, line 3"
    in_library: bool = False  # whether .lib brought it in

    @property
    def head(self) -> str:
        """The first word, in lower case."""
        return self.text.partition(" ")[0].lower()

    @property
    def rest(self) -> str:
        return self.text.partition(" ")[2]


class Listing:
    """A netlist with its includes pasted in. `missing` has a complaint for each that could not be read."""

    def __init__(self, path: str | os.PathLike[str], folders: list[str], *, is_xyce: bool = False) -> None:
        self._is_xyce = is_xyce
        self.missing: list[str] = []
        self._folders = [Path(os.path.realpath(folder)) for folder in (os.path.dirname(path) or ".", *folders)]
        self._count = 0
        self._characters = 0
        self._found: dict[tuple[str, Path], Path | str] = {}
        self._files: dict[Path, list[Statement]] = {}
        first, _, body = decode(read_bytes(path)).partition("\n")
        self.first_line = tidy(first)
        own = list(_statements("\n" + body, "", is_xyce))
        self.statements = list(self._pasted(own, self._folders[0], [(Path(os.path.realpath(path)), "")]))

    def _pasted(self, statements: list[Statement], folder: Path, chain: list[tuple[Path, str]]) -> Iterator[Statement]:
        """`chain` has the files that are open, each with its section."""
        for statement in statements:
            self._count += 1
            self._characters += len(statement.text)
            if self._count > MAX_STATEMENTS or self._characters > MAX_FILE_BYTES:
                raise InputError(
                    f"{statement.place}: with its includes, the netlist passes the limit of "
                    f"{MAX_STATEMENTS:,} statements or {MAX_FILE_BYTES // 2**20} MB"
                )
            if statement.head in _INCLUDES:
                yield from self._included(statement, folder, chain)
            elif statement.head != ".end" or len(chain) == 1:
                yield statement

    def _included(self, statement: Statement, folder: Path, chain: list[tuple[Path, str]]) -> Iterator[Statement]:
        name, section = _file_and_section(statement)
        if (name, folder) not in self._found:
            self._found[name, folder] = self._find(name, folder)
        path = self._found[name, folder]
        if isinstance(path, str):
            if not _STOCK.fullmatch(name.rpartition("/")[2]):
                self.missing.append(f"{statement.place}: {quoted(name)} {path}")
            return
        with at(statement.place):
            if (path, section) in chain:
                raise InputError(f"{quoted(name)} includes itself")
            if len(chain) > MAX_DEPTH:
                raise InputError(f"includes are nested more than {MAX_DEPTH} deep, which is the limit")
            with at(label_of(name)):
                if path not in self._files:
                    text = decode(read_bytes(path)) if path.stat().st_size else ""
                    self._files[path] = list(_statements(text, f"{label_of(name)}, ", self._is_xyce))
                self._count += len(self._files[path]) if section else 0
                statements = _section(self._files[path], section) if section else self._files[path]
        for each in self._pasted(statements, path.parent, [*chain, (path, section)]):
            yield each._replace(in_library=True) if statement.head == ".lib" and not section else each

    def _find(self, name: str, folder: Path) -> Path | str:
        """The file, or why there is none. Links are followed before the folder is judged."""
        paths = [Path(os.path.realpath(base / name)) for base in (folder, *self._folders)]
        allowed = [path for path in paths if any(path.is_relative_to(base) for base in self._folders)]
        if not allowed:
            return f"is outside the netlist's folder; to allow that, name its folder with {option('include')}"
        return next((path for path in allowed if os.path.isfile(path)), "is missing")


def _file_and_section(statement: Statement) -> tuple[str, str]:
    match = re.fullmatch(r"""(["'])(.+)\1(?: (\S+))?""", statement.rest)
    name, section = (match[2], match[3] or "") if match else (statement.rest, "")
    if not match and statement.head == ".lib" and re.fullmatch(r"\S+\.\w+ \w+", name):
        name, section = name.split()
    if not name:
        raise InputError(f"{statement.place}: {statement.head} needs the name of a file")
    return name.replace("\\", "/"), section.lower()


def _section(statements: list[Statement], name: str) -> list[Statement]:
    """What stands between ".lib name" and ".endl"."""
    texts = [each.head if each.head == ".endl" else each.text.lower() for each in statements]
    try:
        start = texts.index(f".lib {name}")
        return statements[start + 1 : texts.index(".endl", start)]
    except ValueError:
        raise InputError(f'it has no section from ".lib {name}" to ".endl"') from None


def _statements(text: str, file: str, is_xyce: bool) -> Iterator[Statement]:
    """Of a block, only its first line is left."""
    pieces: list[str] = []
    place = closing = ""
    for number, raw in enumerate(text.split("\n"), start=1):
        line = tidy(_COMMENT.split(tidy(raw), maxsplit=1)[0])
        head = line.partition(" ")[0].lower()
        if closing:
            closing = "" if head == closing else closing
        elif line.startswith("+"):
            if not pieces:
                raise InputError(f'{file}line {number}: "+" continues a statement, and there is none before it')
            pieces.append(line[1:])
        elif line and is_xyce and raw[0].isspace():
            warn(f"{file}line {number} is indented, so it is a comment in Xyce")
        elif line:
            if pieces:
                yield _joined(pieces, place)
            pieces = [line]
            place = f"{file}line {number}"
            closing = _BLOCKS.get(head, "")
    if closing:
        raise InputError(f"{place}: this block has no {closing}")
    if pieces:
        yield _joined(pieces, place)


def _joined(pieces: list[str], place: str) -> Statement:
    text = " ".join(" ".join(pieces).split())
    if len(text) > MAX_TEXT:
        raise InputError(f"{place}: it is longer than {MAX_TEXT:,} characters, which is the limit")
    return Statement(text, place)


def words_of(text: str) -> list[str]:
    """The text, cut at each blank and comma outside brackets and quotes. "a = 1" is the one word "a=1"."""
    text = re.sub(r" ?= ?", "=", text)
    words, start, depth, quote = [], 0, 0, ""
    for k, character in enumerate(text + " "):
        if character in (quote or "'\""):
            quote = "" if quote else character
        elif not quote:
            depth += (character in _OPENING) - (character in _CLOSING)
        if depth < 0:
            break
        if character in " ," and not depth and not quote:
            words.append(text[start:k])
            start = k + 1
    if depth or quote:
        raise InputError(f"the brackets or quotes of {quoted(text)} do not match")
    return [word for word in words if word]


def assignment(word: str) -> tuple[str, str] | None:
    """The name and the value in "name=value"."""
    match = re.fullmatch(r"([^\W\d][\w.]*)=(?!=)(.*)", word)
    return (match[1], match[2]) if match else None


def split_assignments(text: str) -> tuple[list[str], dict[str, str]]:
    """The words before the first assignment, and the values by name. A value runs up to the next assignment."""
    words: list[str] = []
    values: dict[str, str] = {}
    name = ""
    for word in words_of(re.sub(r"(?i)(?<!\S)params?:", " ", text)):
        if pair := assignment(word):
            name, values[pair[0]] = pair
        elif name:
            values[name] += f" {word}"
        else:
            words.append(word)
    return words, values
