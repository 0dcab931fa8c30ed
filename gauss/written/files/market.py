"""Matrix Market files."""

import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import Any

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at
from gauss.written.files.source import label_of

_HEAD = re.compile(rb"%%MatrixMarket +\w+ +(\w+) +(\w+).*\n(?:[ \t]*(?:%.*)?\n)*.*\n")  # up to the line of sizes
_WHOLE = rb"[-+]?\d+"
_REAL = rb"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
_VALUES = {b"integer": [_WHOLE], b"complex": [_REAL, _REAL], b"pattern": []}


def matrix_at(value: Any) -> Any:
    """The matrix in a file, if the value is a path; else the value. Each number is read as the nearest float."""
    is_named = isinstance(value, str) and value.lower().endswith((".mtx", ".mtx.gz"))
    if not is_named and not isinstance(value, os.PathLike):
        return value
    from scipy.io import mmread

    with at(label_of(value)):
        try:
            return mmread(io.BytesIO(_checked(Path(value).read_bytes())))
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"cannot be read: {str(error.strerror or error).lower()}") from None
        except (ValueError, OverflowError, RuntimeError, EOFError, MemoryError, zlib.error) as error:
            raise InputError(f"not a valid Matrix Market file: {error}") from None


def _checked(data: bytes) -> bytes:
    """As plain text. SciPy reads a line only as far as it understands it, so it would take 2,5 and 2D+1 for 2."""
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    data = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not (head := _HEAD.match(data)):
        raise ValueError('it must begin with a line such as "%%MatrixMarket matrix array real general"')
    fields = [_WHOLE] * 2 * (head[1].lower() == b"coordinate") + _VALUES.get(head[2].lower(), [_REAL])
    faulty = re.compile(rb"^(?![ \t]*(?:" + rb"[ \t]+".join(fields) + rb"[ \t]*)?$).+", re.MULTILINE)
    if line := faulty.search(data, head.end()):
        number = data.count(b"\n", 0, line.start()) + 1
        kind = b" ".join(head.groups()).decode()
        raise InputError(f"line {number}: {quoted(line[0].decode(errors='replace'))} is no entry of the kind {kind}")
    return head[0] + data[head.end() :].translate(bytes.maketrans(b"dD", b"ee")) + b"\n"
