import datetime
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest
import xlsxwriter

from affine import InputError
from gauss import System
from gauss.written.files import workbook
from gauss.written.files.table import read_table
from tests.gauss.members import meaning, member


@pytest.fixture
def saved(tmp_path):
    def save(change=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        change(book)
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return save


def rewritten(path, old, new):
    """The workbook with other XML, as another program would write it."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))
    return path


@pytest.mark.parametrize(
    ("stored", "typed"),
    [("0.10000000000000001", "0.1"), ("4.0999999999999995E-2", "0.041"), ("0.123456789012345", "0.123456789012345")],
)
def test_a_number_is_the_decimal_that_was_typed(stored, typed, saved):
    path = rewritten(saved(Data=[[777, 1]]), b"<v>777</v>", f"<v>{stored}</v>".encode())
    assert member(System.load(path)) == [[F(typed), 1]]


def test_numbers_keep_their_point_beside_text_with_commas(saved):
    rows = [["A title"], [], [None, "x", "y", "b"], [None, 1.234, "0,5", "1.234"], [None, 1, "\u00a02", "−3"]]
    assert member(System.load(saved(Data=rows))) == [[F("1.234"), 0.5, 1234], [1, 2, -3]]


CLEAN = [["é", "β", "b"], ["[1.5, 2.5]", -0.25, 1500], [0.125, "12 ± 0.5", 3]]
FORMS = {
    "title and gaps": [["Run 7"], [], *([None, row[0], None, *row[1:]] for row in CLEAN), [], [" "]],
    "text": [[str(cell) for cell in row] for row in CLEAN],
    "letter case and spaces": [[" e\u0301", "β\u00a0", "B"], [" [1.5,\u00a02.5] ", "−0.25", "1\u00a0500"], CLEAN[2]],
    "decimal commas": [CLEAN[0], ["[1,5; 2,5]", -0.25, "1.500"], ["0,125", "12 +- 0,5", 3]],
    "thousands and exponents": [CLEAN[0], ["[1.5; 2.5]", "-2.5E-01", "1,500"], [0.125, "12 +/- 0.5", 3]],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(form, saved):
    assert meaning(System.load(saved(Data=FORMS[form]))) == meaning(System.load(saved(Data=CLEAN)))


def test_zeros_that_the_sheet_shows_count_as_digits(saved):
    def show_two_decimals(book):
        for cell in book["Data"][1][:3]:
            cell.number_format = "0.00"

    table = read_table(saved(show_two_decimals, Data=[[1.5, 2, 1.125, 1.5]]))
    assert table.rows == [["1.50", "2.00", "1.125", "1.5"]]


def test_sheets(saved):
    path = saved(Notes=[["words only"]], First=[[1, 2]], Second=[[3, 4]])
    with pytest.warns(UserWarning, match='read the sheet "First"; sheet= chooses another: Second'):
        assert member(System.load(path)) == [[1, 2]]
    assert member(System.load(path, sheet="second")) == [[3, 4]]
    with pytest.raises(InputError, match='unknown sheet "Third"; the sheets are Notes, First, Second'):
        System.load(path, sheet="Third")


def test_a_wrong_dimension_loses_no_row(saved):
    path = rewritten(saved(Data=[[1, 2], [3, 4]]), b'ref="A1:B2"', b'ref="A1:B1"')
    assert member(System.load(path)) == [[1, 2], [3, 4]]


def test_a_formula_counts_by_its_saved_value(saved):
    path = saved(Data=[[1, 2, "=A1+B1"], [3, 4, "=A2+B2"]])
    with pytest.raises(InputError, match="cell C1 holds a formula with no saved value"):
        System.load(path)
    with zipfile.ZipFile(path) as archive:
        empty = b"<v />" if b"<v />" in archive.read("xl/worksheets/sheet1.xml") else b"<v></v>"
    with pytest.warns(UserWarning, match="may be out of date"):
        assert member(System.load(rewritten(path, empty, b"<v>9</v>"))) == [[1, 2, 9], [3, 4, 9]]


@pytest.mark.parametrize("cell", [datetime.date(2024, 1, 2), True, "#DIV/0!"])
def test_what_is_no_number_is_refused(cell, saved):
    with pytest.raises(InputError, match='row 2, column "b"'):
        System.load(saved(Data=[["x", "b"], [1, cell]]))


def test_a_row_past_the_last_of_a_spreadsheet_is_refused(saved):
    with pytest.raises(InputError, match="more than 1,048,576 rows"):
        System.load(rewritten(saved(Data=[[1, 2]]), b'<row r="1"', b'<row r="2000000000"'))


def test_damaged_and_oversized_workbooks(saved, monkeypatch):
    path = saved(Data=[[1, 2]])
    monkeypatch.setattr(workbook, "_MOST_UNPACKED", 100)
    with pytest.raises(InputError, match="unpacks to more than"):
        System.load(path)
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="not a readable xlsx workbook"):
        System.load(path)


@pytest.fixture
def written(tmp_path):
    """A workbook from XlsxWriter, which calculates nothing. Its row 2 is 3, 4 and what `fill` writes."""

    def write(fill, mode="auto"):
        with xlsxwriter.Workbook(tmp_path / "w.xlsx") as book:
            book.set_calc_mode(mode)
            sheet = book.add_worksheet()
            sheet.write_row("A1", [1, 2, 5])
            sheet.write_row("A2", [3, 4])
            fill(sheet)
        return tmp_path / "w.xlsx"

    return write


@pytest.mark.parametrize("mode", ["auto", "manual", "auto_except_tables"])
@pytest.mark.parametrize("stand_in", [0, ""])
def test_a_stand_in_is_no_value(mode, stand_in, written):
    with pytest.raises(InputError, match="cell C2 holds a formula with no saved value"):
        System.load(written(lambda sheet: sheet.write_formula("C2", "=A2+B2", None, stand_in), mode))


def test_a_stand_in_in_the_range_of_an_array_formula_is_no_value(written):
    with pytest.raises(InputError, match="cell D2 holds a formula with no saved value, only the stand-in 0"):
        System.load(written(lambda sheet: sheet.write_array_formula("D1:D2", "{=A1:A2*2}", None, 2)))


def test_a_value_that_the_writer_gave_is_read_with_a_note(written):
    with pytest.warns(UserWarning, match="may be out of date"):
        system = System.load(written(lambda sheet: sheet.write_formula("C2", "=A2+B2", None, 7)))
    assert member(system) == [[1, 2, 5], [3, 4, 7]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "settings",
    [b'<calcPr calcId="191029"/>', b'<calcPr iterateCount="100" refMode="A1" iterate="false"/>', b""],
    ids=["Excel", "LibreOffice", "none"],
)
def test_a_calculated_zero_is_a_value(settings, written):
    def fill(sheet):
        sheet.write_formula("C1", "=A1+B1", None, 3)
        sheet.write_formula("C2", "=A2-3", None, 0)

    path = rewritten(written(fill), b'<calcPr calcId="124519" fullCalcOnLoad="1"/>', settings)
    assert member(System.load(path)) == [[1, 2, 3], [3, 4, 0]]


def test_stand_ins_that_lost_their_flag_get_a_note(written):
    path = rewritten(written(lambda sheet: sheet.write_formula("C2", "=A2+B2")), b' fullCalcOnLoad="1"', b"")
    with pytest.warns(UserWarning, match="every formula has the saved value 0"):
        System.load(path)


def test_formulas_of_another_sheet_do_no_harm(saved):
    with pytest.warns(UserWarning, match='read the sheet "Data"'):
        assert member(System.load(saved(Data=[[1, 2]], Sums=[["=Data!A1"]]))) == [[1, 2]]


def test_hidden_rows_and_columns_are_read_with_a_note(written):
    def fill(sheet):
        sheet.write("C2", 6)
        sheet.set_row(1, options={"hidden": True})
        sheet.set_row(7, options={"hidden": True})
        sheet.set_column("B:Z", options={"hidden": True})

    with pytest.warns(UserWarning, match="hidden") as notes:
        assert member(System.load(written(fill))) == [[1, 2, 5], [3, 4, 6]]
    assert [str(note.message).partition(", but")[0] for note in notes] == ["row 2 is hidden", "columns B, C are hidden"]


def test_escapes_in_names_are_decoded(saved):
    path = saved(Data=[["load_x000D_\n(kN)", "_x03B1__xD835__xDC00_", "b_x000D_"], [1, 2, 3]])
    assert read_table(path).header == ["load (kN)", "α\U0001d400", "b"]


def test_the_zeros_of_a_format_count_as_typed(saved):
    def change(book):
        book["Data"]["A1"].number_format = "#,##0.00_);(#,##0.00)"
        book["Data"]["B1"].number_format = "0.00E+00"

    table = read_table(saved(change, Data=[[1, 12000]]))
    assert [table.cell(0, 0), table.cell(0, 1)] == [(1, 1, F(1, 100)), (12000, 12000, 100)]
