import random
from fractions import Fraction

import pytest

from gauss.written.files import packed, table
from gauss.written.files.cells import read_cell


@pytest.mark.parametrize("mark", [".", ",", None])
def test_a_block_reads_as_its_cells_do(mark):
    rng = random.Random(0)
    texts = ["".join(rng.choices("01234567899.,-+e ", k=rng.choice([1, 2, 3, 5, 19]))).strip() for _ in range(4000)]
    texts += ["9" * 18, "9" * 19, "-0.50", "-0,50"]
    found = packed.Packed.empty(0).after(texts).decimals(mark)
    assert found.is_plain.sum() > 900
    for text, is_plain, digits, places in zip(texts, *(part.tolist() for part in found), strict=True):
        value, unit = Fraction(digits, 10**places), Fraction(1, 10**places)
        assert not is_plain or read_cell(text, mark) == (value, value, unit)


@pytest.mark.parametrize(
    ("line", "last", "is_packed"),
    [
        ("{},2.5,a", "1, NA ,é\n\n", True),
        ("{};2;a", "1;0,5;b", True),
        ("{};2;a", "1;1.500;b", True),
        ("{}\t2\t", "1\t3\t", True),
        ("{},2.5,a", "1,2", False),
        ("{},2.5,a", "\n1,2,a", False),
        ("{},2.5,a", '1,"2,5",a', False),
        ("{},2.5,a", ",,", False),
        ("{},,a", "1,2,a", False),
    ],
)
def test_a_long_table_reads_as_a_short_one_does(line, last, is_packed, monkeypatch):
    monkeypatch.setattr(packed, "_BLOCK_BYTES", 100)
    header = line[2].join("xyz")
    data = "\n".join(["Title", "", header, *map(line.format, range(400)), last]).encode()
    long = table.table_of(data, None, None)
    monkeypatch.setattr(table, "_long_table", lambda *_: None)
    short = table.table_of(data, None, None)
    assert isinstance(long.columns[0], packed.Packed) == is_packed
    assert (long.header, long.rows, long.mark, long.title) == (short.header, short.rows, short.mark, short.title)
    assert list(long.row_numbers) == short.row_numbers
