"""Long columns of text as arrays of bytes, which are split and read a block of rows at a time."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gauss.written.files.delimited import tidy_cell

_BLOCK_BYTES = 2**21
_BLOCK_ROWS = 2**16
_WIDEST = 64  # bytes of a cell; each cell of a column takes the room of the widest
_MOST_DIGITS = 18  # which int64 holds
_ZERO, _NEWLINE = ord("0"), ord("\n")


class Decimals(NamedTuple):
    """Where is_plain[i], cell i is digits[i] / 10^places[i]. Elsewhere both are zero."""

    is_plain: NDArray[np.bool_]
    digits: NDArray[np.int64]
    places: NDArray[np.int8]


class Packed(Sequence[str]):
    """Cells in UTF-8. Each is made tidy text when it is asked for."""

    def __init__(self, cells: NDArray[np.bytes_]) -> None:
        self._cells = cells

    @staticmethod
    def empty(size: int) -> "Packed":
        return Packed(np.zeros(size, dtype="S1"))

    def after(self, texts: Sequence[str]) -> "Packed | list[str]":
        """The same cells, with more in front."""
        first = np.array([text.encode() for text in texts], dtype=np.bytes_)
        return Packed(np.concatenate([first, self._cells])) if first.itemsize <= _WIDEST else [*texts, *self]

    def __len__(self) -> int:
        return len(self._cells)

    def __getitem__(self, index: Any) -> Any:
        cells = self._cells[index]
        return Packed(cells) if isinstance(index, slice) else tidy_cell(cells.decode())

    @property
    def is_empty(self) -> bool:
        return not (self._cells != b"").any()

    def _blocks(self) -> Iterator[NDArray[np.uint8]]:
        """A row for each cell, filled up with zeros."""
        for start in range(0, len(self), _BLOCK_ROWS):
            yield self._cells[start : start + _BLOCK_ROWS].view(np.uint8).reshape(-1, self._cells.itemsize)

    def shapes(self) -> list[str]:
        """The distinct cells, with 1 for each digit but a leading zero. They show the same marks as the cells do."""
        found = set()
        for block in self._blocks():
            is_digit = block - _ZERO < 10
            is_leading = block == _ZERO
            is_leading[:, 1:] &= ~is_digit[:, :-1]
            shapes = np.where(is_digit & ~is_leading, np.uint8(_ZERO + 1), block)
            found.update(shapes.view(self._cells.dtype).ravel().tolist())
        return [tidy_cell(shape.decode()) for shape in found]

    def decimals(self, mark: str | None) -> Decimals:
        """The cells such as -12.50, with the values that `read_cell` gives them. With no mark, only whole numbers."""
        return Decimals(*map(np.concatenate, zip(*(_decimals(block, mark) for block in self._blocks()), strict=True)))


def _decimals(block: NDArray[np.uint8], mark: str | None) -> Decimals:
    size = len(block)
    digits = np.zeros(size, dtype=np.int64)
    count, places, marks = np.zeros((3, size), dtype=np.int8)
    is_plain = np.ones(size, dtype=bool)
    for k, characters in enumerate(np.ascontiguousarray(block.T)):
        value = characters - _ZERO
        is_digit = value < 10
        is_mark = (characters == ord(mark)) & (count > 0) if mark else False
        is_sign = (characters == ord("-")) | (characters == ord("+")) if k == 0 else False
        is_plain &= is_digit | is_mark | is_sign | (characters == 0)
        digits = np.where(is_digit, 10 * digits + value, digits)  # it wraps only past _MOST_DIGITS
        count += is_digit
        places += is_digit & (marks > 0)
        marks += is_mark
    is_plain &= (count > 0) & (count <= _MOST_DIGITS) & (marks == (places > 0))
    return Decimals(is_plain, np.where(block[:, 0] == ord("-"), -digits, digits) * is_plain, places * is_plain)


def packed_columns(text: str, start: int, delimiter: str) -> list[Packed] | None:
    """The columns of the lines from text[start] on. None unless each line has a digit, and as many cells as the others.

    Quotes, brackets and comments are left to the reader of rows too.
    """
    if delimiter not in "\t;|," or any(text.find(sign, start) >= 0 for sign in ('"', "[", "# ")):
        return None
    blocks: list[Any] = []
    end = len(text)
    while end > start and text[end - 1] == "\n":
        end -= 1
    while start < end:
        stop = text.find("\n", start + _BLOCK_BYTES, end)
        stop = end if stop < 0 else stop
        block = _split(text[start:stop].encode() + b"\n", delimiter)
        if block is None or (blocks and len(block) != len(blocks[0])):
            return None
        blocks.append(block)
        start = stop + 1
    return [Packed(np.concatenate(parts)) for parts in zip(*blocks, strict=True)] or None


def _split(lines: bytes, delimiter: str) -> list[NDArray[np.bytes_]] | None:
    data = np.frombuffer(lines + bytes(_WIDEST), dtype=np.uint8)
    ends = np.flatnonzero((data == ord(delimiter)) | (data == _NEWLINE))
    starts = np.append(0, ends[:-1] + 1)
    last = np.flatnonzero(data[ends] == _NEWLINE)  # of the cells of each line
    width = int(last[0]) + 1
    if (np.diff(last) != width).any() or (ends - starts).max() > _WIDEST:
        return None
    if not np.logical_or.reduceat(data - _ZERO < 10, starts[::width]).all():
        return None
    columns = []
    for j in range(width):
        lengths = ends[j::width] - starts[j::width]
        widest = max(int(lengths.max()), 1)
        block = np.lib.stride_tricks.sliding_window_view(data, widest)[starts[j::width]]
        block *= np.arange(widest) < lengths[:, None]
        cells = block.view(f"S{widest}").ravel()
        columns.append(np.char.strip(cells) if b" " in lines else cells)
    return columns
