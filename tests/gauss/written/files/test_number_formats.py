from fractions import Fraction

import pytest

from gauss.written.files.cells import Stored, read_cell
from gauss.written.files.number_formats import with_shown_zeros

ACCOUNTING = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_);_(@_)'


@pytest.mark.parametrize(
    ("number", "number_format", "unit"),
    [
        ("1", "General", "1"),
        ("1", "@", "1"),
        ("1", "0.00", "0.01"),
        ("1.2345", "0.00", "0.0001"),
        ("1", "#,##0.00_);(#,##0.00)", "0.01"),
        ("-1", "0.0;[Red]\\-0.000", "0.001"),
        ("0", "0.00;-0.00;0", "1"),
        ("0", ACCOUNTING, "0.01"),
        ("-3", ACCOUNTING, "0.01"),
        ("1", "0.0%", "0.001"),
        ("0.5", "0%", "0.01"),
        ("5", '0.0"%"', "0.1"),
        ("5", "0.0\\%", "0.1"),
        ("1", "0.00E+00", "0.01"),
        ("0", "0.00E+00", "0.01"),
        ("-12000", "0.00E+00", "100"),
        ("12345", "0.00E+00", "1"),
        ("1e-07", "0.00E+00", "1e-9"),
        ("2e+30", "0.00E+00", "1e28"),
        ("47000", "##0.0E+0", "100"),
        ("1e-05", "0.000000", "1e-6"),
        ("2e+30", "0.00", "1e30"),
        ("1", "$#,##0.00", "0.01"),
        ("1", "#,##0.00\\ [$€-407]", "0.01"),
        ("1", "[$kr.-406] #,##0.00", "0.01"),
        ("1", '0.000 "m"', "0.001"),
        ("1", '0.0 "m; 0.000"', "0.1"),
        ("1", "0.0##", "0.1"),
        ("1", "#.00", "0.01"),
        ("1", ".00", "0.01"),
        ("1000", "#,##0", "1"),
        ("12000", '0.0,"k"', "100"),
        ("12000", "#,##0,", "1000"),
        ("1", "# ?/?", "1"),
        ("200", "[<100]0.000;0", "1"),
    ],
)
def test_the_last_digit_is_the_one_shown_or_a_finer_one_that_is_stored(number, number_format, unit):
    cell = read_cell(Stored(with_shown_zeros(number, number_format)))
    assert cell == (Fraction(number), Fraction(number), Fraction(unit))
