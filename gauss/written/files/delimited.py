"""The rows of CSV text, whatever parts its cells."""

import csv
import io
import re
from itertools import islice

from affine.decimals import tidy
from affine.errors import InputError
from gauss.common.limits import MAX_COLUMNS
from gauss.written.files.cells import looks_numeric

Rows = list[tuple[int, list[str]]]  # each with its number in the file, from 1

_DELIMITERS = "\t;|, "  # a tie goes to the first: a comma or a space is often part of a number
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_INTERVAL = re.compile(r'\[[^][\n"\t]*\]')
_WITH_COMMA = re.compile(r"[-+]?[0-9]+(?:,[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_FULL_WIDTH = {0xFEE0 + ord(sign): sign for sign in "0123456789.+-%"}  # as East Asian keyboards type them
_SHIELD = "\x01"  # stands for a delimiter inside brackets; decoded text holds none
_SAMPLE, _SAMPLE_WIDTH = 200, 2000  # the rows, and the characters of each, that decide the delimiter


def split_rows(text: str) -> tuple[Rows, str]:
    """The rows of tidy cells, and the delimiter. An interval in brackets needs no quotes."""
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        sample = "\n".join(line[0][:_SAMPLE_WIDTH] for line in islice(re.finditer(r"(?m)^.*[0-9].*", text), _SAMPLE))
        if not any(sign in sample for sign in _DELIMITERS if sign != ","):
            return _rows(text, ","), ","
        scores = {delimiter: _score(sample, delimiter) for delimiter in _DELIMITERS}
        delimiter = max(scores, key=lambda each: scores[each]) if any(scores.values()) else ","
        if (
            scores[","]
            and delimiter == ","
            and not re.search(r'[^\W\deE]"? ?,', text[:_SAMPLE_WIDTH])
            and _may_be_spaced(sample)
        ):
            if not re.search(r"[0-9] +(?![0-9]{3}(?![0-9]))[-+0-9]", sample):
                raise InputError('commas or spaces may part the cells; say which in a first line, "sep=," or "sep= "')
            delimiter = " "
    return _rows(text, delimiter), delimiter


def _score(sample: str, delimiter: str) -> float:
    """0 unless the delimiter parts most rows; else more, the larger the share of numbers among the cells."""
    if delimiter not in sample:
        return 0.0
    try:
        rows = [row for _, row in _rows(sample, delimiter)]
    except InputError:
        return 0.0
    cells = [cell for row in rows for cell in row if cell]
    if 2 * sum(len(row) > 1 for row in rows) < len(rows) or not cells:
        return 0.0
    share = sum(map(looks_numeric, cells)) / len(cells)
    # Spaces stand in titles, names and numbers too, and commas in numbers, so they have to do clearly better.
    return (0.01 + share) * {" ": 0.01, ",": 0.75}.get(delimiter, 1.0)


def _may_be_spaced(sample: str) -> bool:
    """Whether each line is several numbers with spaces between them, if the comma is a decimal mark."""
    words = [re.findall("[^ ]+", line) for line in sample.split("\n")]
    return all(len(line) > 1 and all(map(_WITH_COMMA.fullmatch, line)) for line in words)


def _rows(text: str, delimiter: str) -> Rows:
    if "[" in text:
        text = _INTERVAL.sub(lambda match: match[0].replace(delimiter, _SHIELD), text)
    if delimiter == " ":
        text = re.sub(r" ?(±|\+/?-) ?", r"\1", re.sub(" +", " ", text)).replace(" %", "%")
    if delimiter in ('"', "\n"):
        raise InputError("line 1: a quote cannot part the cells")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for row in reader:
            if len(row) > MAX_COLUMNS:
                raise InputError(f"line {line} has more than {MAX_COLUMNS:,} cells, which is the limit")
            if reader.line_num > line and any(cell.count(delimiter) > 1 and cell.count("\n") > 1 for cell in row):
                raise InputError(f"line {line}: a quoted cell runs over the next rows; is a closing quote missing?")
            if any(row):
                rows.append((line, [tidy_cell(cell.replace(_SHIELD, delimiter)) for cell in row]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: not valid CSV: {error}") from None
    return rows


def tidy_cell(text: str) -> str:
    return " ".join((text if text.isascii() else tidy(text).translate(_FULL_WIDTH)).split())
