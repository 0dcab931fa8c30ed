import re
from fractions import Fraction as F

import pytest

from affine import InputError
from gauss import System
from gauss.written.files.table import read_table
from tests.gauss.members import meaning, member, ranges
from tests.paths import SAMPLES

CLEAN = (SAMPLES / "table.csv").read_text(encoding="utf-8")


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / "t.csv"

    return save


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_the_samples(name):
    system = System.load(SAMPLES / name)
    assert system.unknowns == ("température", "β")
    assert ranges(system) == {"A[1,1]": (1.5, 2.5), "A[2,2]": (12345, 12346), "b[2]": (-2, 2.75)}
    assert member(system) == [[1.5, -0.25, 1500], [0.125, 12345, -2]]


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "no quotes": CLEAN.replace('"', ""),
    "unicode minus": CLEAN.replace("-", "−"),
    "plus minus": CLEAN.replace("±", "+-"),
    "plus slash minus": CLEAN.replace(" ± ", "+/-"),
    "exponent": CLEAN.replace("1500", "1.5E+03"),
    "fraction": CLEAN.replace("0.125", "1/8").replace("-0.25", "-(1/2)^2"),
    "thousands": CLEAN.replace("1500", '"1,500"').replace("12345.5 ± 0.5", '"12,345.5 ± 0.5"'),
    "title": "Run 7 of 2024\n\n" + CLEAN,
    "title with commas": "Results, second run, final\n\n" + CLEAN,
    "title and facts": "Results,,\nYear,2024,\n" + CLEAN,
    "comments": "# made by hand\n# " + CLEAN + "# the end, at last\n",
    "empty rows and columns": ",,,\n,température,,β,b,\n\n,[1.5,2.5],,-.25,1500,\n,,\n,.125,,12345.5±.5,[-2,2.75]",
    "spaces": ' température\u00a0, β , b\n "[1.5, 2.5]" ,\u00a0-0.25 , 1\u00a0500\n0.125 , 12345.5 ± 0.5, "[-2, 2.75]"',
    "semicolons": "température;β;b\n[1.5, 2.5];-0.25;1500\n0.125;12345.5 ± 0.5;[-2; 2.75]",
    "decimal commas": "température;β;b\n[1,5; 2,5];-0,25;1.500\n0,125;12.345,5 ± 0,5;[-2; 2,75]",
    "quoted decimal commas": 'température,β,b\n"[1,5; 2,5]","-0,25",1500\n"0,125","12345,5 ± 0,5","[-2; 2,75]"',
    "tabs": "température\tβ\tb\n[1,5; 2,5]\t-0,25\t1 500\n0,125\t12345,5 ± 0,5\t[-2; 2,75]",
    "aligned": "température    β   b\n[1.5, 2.5]  -0.25  1500\n 0.125   12345.5 ± 0.5  [-2, 2.75]",
    "aligned, +-": "température β b\n2 +- 25 % -0.25 1500\n0.125 12345.5 +- 0.5 [-2, 2.75]",
    "markdown": "| température | β | b |\n|---|:---:|---:|\n|[1.5, 2.5]|-0.25|1500|\n|0.125|12345.5 ± 0.5|[-2, 2.75]|",
    "declared": "sep=|\ntempérature|β|b\n[1.5, 2.5]|-0.25|1500\n0.125|12345.5 ± 0.5|[-2, 2.75]",
    "index": ",température,β,b\n0,[1.5, 2.5],-0.25,1500\n1,0.125,12345.5 ± 0.5,[-2, 2.75]",
    "labels and remarks": "at,température,β,,B,note\ntop,[1.5,2.5],-.25,=,1500,ok\nend,.125,12345.5±.5,=,[-2,2.75],",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(form, saved):
    assert meaning(System.load(saved(FORMS[form]))) == meaning(System.load(SAMPLES / "table.csv"))


def test_a_code_page(saved):
    assert ranges(System.load(saved("x;b\n2 ± 0,5;1".encode("cp1252")))) == {"A[1,1]": (1.5, 2.5)}


@pytest.mark.parametrize(
    "text",
    [
        "1/2,1/4,1\n1,2,3",
        "Title\n0,5;0,25;1\n1;2;3",
        "sqrt(1/4)\t.25\t1\n1\t2\t3",
        "SQRT(1/4),2⁻²,Cos(ln(1))\n1,2,3",
        "0,5 0,25 1,0\n1,0 2,0 3,0",
    ],
)
def test_a_first_row_of_numbers_is_no_header(text, saved):
    system = System.load(saved(text))
    assert system.unknowns == ("x1", "x2") and member(system) == [[0.5, 0.25, 1], [1, 2, 3]]


def test_names_that_start_like_functions_are_a_header(saved):
    assert System.load(saved("exp1,log10,pi2\n1,2,3\n4,5,6")).unknowns == ("exp1", "log10")


def test_comments_are_no_title(saved):
    assert System.load(saved("# by hand\nRun 7\nx,b\n1,2")).title == "Run 7"


@pytest.mark.parametrize("text", ["1.234;2", '"1,234",2', "1,234\t2", "1.234;0,5\n1;0.5", '1.234,"1,5"', "1,234;0.5"])
def test_a_mark_that_the_table_leaves_open_is_asked_for(text, saved):
    with pytest.raises(InputError, match=r"row 1, column 1: .* may part decimals or thousands.*decimal="):
        System.load(saved(text))
    assert {read_table(saved(text), decimal=mark).cell(0, 0).lo for mark in ".,"} == {1234, F("1.234")}


def test_places_missing_values_and_typed_digits(saved):
    table = read_table(saved("Title\n\n,x,y\n,NA,\n\n,1.50,1.2e3\n,1200,[1, 2]"))
    assert (table.title, table.header, table.rows[0], table.row_numbers) == ("Title", ["x", "y"], ["NA", ""], [4, 6, 7])
    assert [table.cell(i, j).unit for i in (1, 2) for j in (0, 1)] == [F(1, 100), 100, 1, None]
    assert table.place(1, 1) == 'row 6, column "y"'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,b\n1,2\n3,", 'row 3, column "b": the cell is empty'),
        ("1,2,3\n4,5", "row 2, column 3: the cell is empty"),
        ("4,5\n1,2,3\n1,2,4", "row 1, column 3: the cell is empty"),
        ("x,b\n1,n/a\n2,3", 'row 2, column "b": "n/a" is not a number'),
        ("NA,NA\n1,2", 'row 1, column 1: "NA" is not a number'),
        ("x,b\n1,5,2,5", "row 2 has a cell beyond the last column of the header"),
        ("1,2\nx,y,b\n1,2,3\n4,5,6", "row 1 holds numbers, but stands above the header"),
        ("x,b\n2024-01-02,1", "looks like a date"),
        ("x,b\n(1.5),1", "accountant's negative"),
        ("x,b\n9.8-10.1,1", "may be a range or a difference"),
        ("x,b\n-2–-1,1", "may be a range or a difference"),
        ("x;b\n1,5e-3 - 2e-3;1", "may be a range or a difference"),
        ("x,b\n5 -+ 0.1,1", 'row 2, column "x": "5 -+ 0.1" looks like a tolerance'),
        ("x;b\n0,5;1.500/2", 'row 2, column "b": the point in "1.500/2" may part decimals or thousands'),
        ("x;b\n0,5;(1.500 ± 1)", "write 1.5000 or 1500"),
        ("10,5 200\n11,5 300", "commas or spaces may part the cells"),
        ("x,b\n5%%,1", 'row 2, column "x": unexpected "%"'),
        ("x,b\n\n1,3.5-", 'row 3, column "b": "3.5-" ends where'),
        ('x,b\n"1,2\n3,4\n5,6\n', "line 2: a quoted cell runs over the next rows"),
        ("x,b\n", "the table holds no numbers"),
        ("1\n2", "only one"),
        pytest.param("1," * 20_000, "more than 16,384 cells", id="wide"),
    ],
)
def test_bad_tables(text, message, saved):
    with pytest.raises(InputError, match=re.escape(message)):
        System.load(saved(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("b,x,y\n1,2,3\n4,5,6", 'the last column, "y", is read as the right-hand side'),
        ("0,1,2\n1,2,3\n4,5,6", "row 1 is read as an equation"),
        ("p,1,2\nq,3,4", "column 1 is taken for labels"),
        ("1 V,$2\n3,4", "row 1 is read as the header"),
        ("x,x,b\n1,0,1\n0,1,2", "an empty or a repeated name"),
        ("at,x,b\ntop,1,2\nend,2,5\nTotal,3,7", 'row 4, "Total", is read as data'),
    ],
)
def test_a_doubtful_layout_is_told(text, message, saved):
    with pytest.warns(UserWarning) as notes:
        System.load(saved(text))
    assert any(message in str(note.message) for note in notes)


@pytest.mark.parametrize(("start", "row"), [("sep=,", [10, 5200]), ("sep= ", [10.5, 200]), ("x,b", [10, 5200])])
def test_a_first_line_settles_commas_or_spaces(start, row, saved):
    assert member(System.load(saved(f"{start}\n10,5 200"))) == [row]
