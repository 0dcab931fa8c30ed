"""The bytes and the text of a file or of standard input."""

import codecs
import os
import re
import sys

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import MAX_FILE_BYTES
from gauss.common.messages import warn

Path = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def label_of(path: Path) -> str:
    """How messages call the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"give the path of a file, not {type(path).__name__}")
    name = os.fspath(path)
    return "standard input" if name == "-" else "".join(c if c.isprintable() else "?" for c in name)


def read_bytes(path: Path, times: int = 1) -> bytes:
    """The file may be so many times the usual limit."""
    most = times * MAX_FILE_BYTES
    try:
        if os.fspath(path) == "-":
            data = sys.stdin.buffer.read(most + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                data = file.read(min(os.fstat(file.fileno()).st_size, most) + 1)  # the room asked for is set aside
                if len(data) <= most and (more := file.read(1)):  # as from a pipe, which has no size
                    data += more + file.read(most - len(data))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {str(getattr(error, 'strerror', None) or error).lower()}") from None
    if len(data) > most:
        raise InputError(f"the file is larger than {most // 2**20} MB, which is the limit")
    return data


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old xls workbook, or one with a password; save it as plain xlsx or as CSV")
    return data.startswith(b"PK\x03\x04")


def decode(data: bytes) -> str:
    """The text, with "\\n" for every line end. Bytes that are not Unicode are read as Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 0 in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start + 1} is not valid {error.encoding}; save it as UTF-8 text") from None
        text = _legacy(data)
    text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08]", text):
        raise InputError("this is not a text file; give TOML, JSON, CSV or xlsx")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _legacy(data: bytes) -> str:
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is neither UTF-8 nor Windows-1252; save the file as UTF-8") from None
    if letter := re.search(r"[^\W\x00-\xbf]", text):  # the signs below that are alike in all code pages
        word = re.findall(r"\w*[^\W\x00-\xbf]\w*", text[max(letter.start() - 20, 0) : letter.end() + 20])
        warn(f"the file is not UTF-8, so it was read as Windows-1252; if {quoted(word[0])} is wrong, save it as UTF-8")
    return text
