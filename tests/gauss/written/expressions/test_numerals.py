from fractions import Fraction as F

import pytest

from affine import InputError
from gauss.written.expressions.numerals import read_literal


@pytest.mark.parametrize(
    ("texts", "lo", "hi"),
    [
        (["1.5E+03", "1,5E+03", "1 500", "1\u202f500,0", "1'500", "1,500.0", "1.500,0", "1.5k", "1,5 k"], 1500, 1500),
        (["1,234,567", "1.234.567", "1 234 567"], 1234567, 1234567),
        (["1.234", "1,2340"], "1.234", "1.234"),
        (["−0,125", "- 0.125", "-1/8", "-125000u"], "-0.125", "-0.125"),
        (["[1,5; 2,5]", "[1.5,2.5]", "[ 1.5 ; 2.5 ]", "2 ± 0,5", "2+-0.5", "2 +/- 25%", "2,0 ± 25 %"], "1.5", "2.5"),
        (["[1,250; 2,5]", "1,875 ± 0,625"], "1.25", "2.5"),
        (["4.7k ± 5%", "4,7k ± 235", "[4.465k, 4935]", "[4.465,0; 4.935]"], 4465, 4935),
        (["[1,5]"], 1, 5),
    ],
)
def test_spellings(texts, lo, hi):
    for text in texts:
        assert read_literal(text, prefixes=True) == (F(lo), F(hi)), text


@pytest.mark.parametrize(
    "text", ["1,234", "1,000 ± 5%", "[1,250; 2,500]", "[1,5, 2,5]", "1,23,4", "1.2,3", "1 2", "1,"]
)
def test_what_is_doubtful_is_refused(text):
    with pytest.raises(InputError):
        read_literal(text)
