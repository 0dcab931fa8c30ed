import tracemalloc

import pytest

from affine import InputError
from gauss import System

DIGITS = 2_000_000


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("bare.toml", "A = [[@]]\nb = [1]"),
        ("decimals.toml", "A = [[0.@]]\nb = [1]"),
        ("hexadecimal.toml", "A = [[0x@]]\nb = [1]"),
        ("quoted.toml", 'A = [["@"]]\nb = [1]'),
        ("bare.json", '{"A": [[@]], "b": [1]}'),
        ("quoted.json", '{"A": [["@"]], "b": [1]}'),
        ("bare.csv", "x,b\n@,1"),
        ("quoted.csv", 'x,b\n"@",1'),
    ],
)
def test_a_huge_number_is_refused_in_little_memory(name, text, tmp_path):
    (path := tmp_path / name).write_text(text.replace("@", "1" * DIGITS))
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"line [12].*limit"):
            System.load(path)
        assert tracemalloc.get_traced_memory()[1] < 2**26 + 15 * DIGITS  # the first is the buffer for reading
    finally:
        tracemalloc.stop()
