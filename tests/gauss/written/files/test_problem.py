import io
import random
import re
import sys
import unicodedata
from fractions import Fraction as F

import pytest

from affine import InputError
from gauss import System
from gauss.written.files import source
from tests.gauss.members import meaning, member, ranges
from tests.paths import SAMPLES


def load(tmp_path, name, content, **options):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return System.load(path, **options)


@pytest.mark.parametrize("name", ["problem.toml", "problem.json"])
def test_the_samples_of_format_1(name):
    system = System.load(SAMPLES / name)
    assert (system.unknowns, system.outputs) == (("température", "β"), ("sum",))
    assert system.title == "Every key of a problem with a matrix"
    box = {"R": (4465, 4935), "gain": (1.5, 2), "b[1]": (F("9.9"), F("10.1")), "A[1,2]": (-0.25, 0.25)}
    assert ranges(system) == box
    assert member(system, {"R": 4500, "b[1]": 10}) == [
        [2 + F(1, 4500), -0.25, 0, F(1, 450)],
        [-0.25, 1500.5, 0, F(-1, 10)],
        [-1, -1.5, 1, 0],
    ]


def test_the_samples_with_equations_and_with_a_list():
    expected = [[3, -2, 0], [-2, 2, F("9.5")]]
    assert member(System.load(SAMPLES / "equations.toml")) == member(System.load(SAMPLES / "list.toml")) == expected


def replacing(*pairs):
    def change(text):
        for old, new in zip(pairs[::2], pairs[1::2], strict=True):
            text = text.replace(old, new)
        return text

    return change


ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
FORMS = {
    **{name: lambda text, name=name: text.encode(name) for name in ENCODINGS},
    "crlf": replacing("\n", "\r\n"),
    "cr": replacing("\n", "\r"),
    "empty lines": replacing("\n", "\n \n\n"),
    "non-breaking spaces": replacing(" ", "\u00a0"),
    "stray spaces": replacing('"symmetric"', '" symmetric "', '"β"', '"β\u00a0"', '"1/R', '" 1/R', '"R"', '" R "'),
    "letter case": replacing(
        "unknowns", "Unknowns", "parameters", "PARAMETERS", "symm", "SYMM", "\nb ", "\nB ", '"A"', '"a"'
    ),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
    "unicode minus": replacing("-", "−"),
    "curly quotes": lambda text: re.sub('"([^"]*)"', r"“\1”", text),
    "plus minus": replacing("±", "+-"),
    "plus slash minus": replacing("±", "+/-"),
    "semicolons": replacing("[9.9, 10.1]", "[9.9; 10.1]"),
    "decimal commas": replacing(
        "[9.9, 10.1]", "[9,9; 10,1]", "[-0.5, 0.25]", "[-0,5; 0,25]", "4.7k", "4,7k", "-0.1", '"-0,1"'
    ),
    "thousands": replacing("1500.5", '"1,500.5"', "4.7k", "4,700"),
    "european thousands": replacing("1500.5", '"1.500,5"', "4.7k", "4 700"),
    "exponents": replacing("1500.5", "1.5005E+03", "4.7k", "4.7E+03"),
}


@pytest.mark.parametrize("name", ["problem.toml", "problem.json"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(name, form, tmp_path):
    text = (SAMPLES / name).read_text(encoding="utf-8")
    assert FORMS[form](text) != text
    assert meaning(load(tmp_path, name, FORMS[form](text))) == meaning(System.load(SAMPLES / name))


def test_a_code_page_is_read_and_the_guess_is_told(tmp_path):
    text = (SAMPLES / "problem.toml").read_text(encoding="utf-8").replace("β", "y")
    with pytest.warns(UserWarning, match='Windows-1252; if "température" is wrong'):
        assert meaning(load(tmp_path, "a.toml", text.encode("cp1252"))) == meaning(load(tmp_path, "b.toml", text))


def test_greek_keys_need_no_quotes(tmp_path):
    text = 'A = [["α"]]\nb = ["é"]\noutputs = {σ = "x1"}\n[parameters]\nα = "[1, 2]"\né = 3'
    assert ranges(load(tmp_path, "a.toml", text)) == {"α": (1, 2), "é": (3, 3)}


def test_a_point_among_decimal_commas_needs_the_mark(tmp_path):
    text = 'A = [["1.000"]]\nb = ["2,5"]'
    with pytest.raises(InputError, match="may part decimals or thousands"):
        load(tmp_path, "a.toml", text)
    assert member(load(tmp_path, "a.toml", text, decimal=",")) == [[1000, 2.5]]
    assert member(load(tmp_path, "a.toml", 'A = [[1.000]]\nb = ["2,5"]')) == [[1, 2.5]]


@pytest.mark.parametrize("name", ["problem.toml", "problem.json", "table.csv", "table.xlsx"])
def test_standard_input_is_told_by_its_content(name, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((SAMPLES / name).read_bytes())))
    assert meaning(System.load("-")) == meaning(System.load(SAMPLES / name))


def test_ties_can_be_overridden():
    assert "A[2,1]" in System.load(SAMPLES / "problem.toml", ties=[]).parameters
    assert ranges(System.load(SAMPLES / "problem.toml", ties="skew"))["A[1,2]"] == (-0.5, 0.25)


BAD = [
    ("a.toml", "", "a.toml: the file is empty"),
    ("a.json", "\ufeff \n", "a.json: the file is empty"),
    ("a.toml", "# nothing", "A is missing"),
    ("a.toml", "paramters = 1", 'unknown key "paramters"; the keys are A, b, M, ties'),
    ("a.toml", "paramters = 1", 'did you mean "parameters"?'),
    ("a.toml", "format = 2\nnew = 1", 'this version reads format 1, not "2"'),
    ("a.toml", "A = [[1]]\nb = [1]\nB = [2]", 'the key "b" is given twice'),
    ("a.json", '{"A": [[1]], "b": [1], "b": [2]}', 'the key "b" is given twice'),
    ("a.toml", "A = [[1]]\nb = [4.7k]", 'line 2, column 9, near "b = [4.7k]": not valid TOML'),
    ("a.json", '{"A": [[1]],\n "b" [1]}', "line 2, column 6"),
    ("a.toml", "A = [[1]]\nA = 2", 'line 2, column 6, near "A = 2": not valid TOML'),
    ("a.json", "[1]", "a problem is an object"),
    ("a.toml", "[parameters]\np = 1\nA = [[1]]\nb = [1]", "A stands inside [parameters]; move it above"),
    ("a.toml", "A = [[1]]\nb = [1]\n[parameters]\nties = 'skew'", "ties stands inside [parameters]"),
    ("a.toml", "A = [[nan]]\nb = [1]", 'a.toml: A[1,1]: "nan" is not a finite number'),
    ("a.json", '{"A": [[1]], "b": [-Infinity]}', 'a.json: b[1]: "-Infinity" is not a finite number'),
    ("a.toml", 'A = [["1,234"]]\nb = [1]', 'A[1,1]: the comma in "1,234" may mark decimals or thousands'),
    ("a.toml", "A = [[2024-01-02]]\nb = [1]", '"2024-01-02" is not a number'),
    ("a.json", '{"A": [[1e999999999]], "b": [1]}', "past the limit"),
    ("a.toml", "A = " + "[" * 10_000 + "]" * 10_000, "nested"),
    ("a.json", '{"A": ' + "[" * 10_000 + "]" * 10_000 + "}", "nested"),
    ("a.toml", "a" + ".a" * 100_000 + " = 1", "nested"),
    ("a.toml", "format = 0x" + "f" * 5000, "more than 2000 digits"),
    ("a.json", '{"format": ' + "9" * 5000 + "}", "more than 2000 digits"),
    ("a.toml", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x00", "a.toml: "),
    ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "old xls workbook"),
    ("a.toml", b"A = '\x81'", "line 1 is neither UTF-8 nor Windows-1252"),
]


@pytest.mark.parametrize(("name", "content", "message"), BAD, ids=[case[2] for case in BAD])
def test_bad_files(name, content, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        load(tmp_path, name, content)


def test_files_that_cannot_be_read(tmp_path, monkeypatch):
    for path in (tmp_path / "absent.toml", tmp_path):
        with pytest.raises(InputError, match=re.escape(f"{path}: cannot be read")):
            System.load(path)
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="the file is larger than"):
        System.load(SAMPLES / "problem.toml")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "name", ["problem.toml", "problem.json", "equations.toml", "list.toml", "table.csv", "table.xlsx"]
)
def test_damaged_files_are_read_or_refused(name, tmp_path):
    draw, clean, refused = random.Random(6), (SAMPLES / name).read_bytes(), 0
    pieces = [bytes([c]) for c in b'[]{}",;=\n\t 01.-e\x00\xff'] + [b"", b"[]", b"{}", b"null", b"true", b"sep=;\n"]
    for _ in range(150):
        start = draw.randrange(len(clean))
        try:
            load(tmp_path, name, clean[:start] + draw.choice(pieces) + clean[start + draw.choice([0, 1, 1, 5, 20]) :])
        except InputError as error:
            assert str(error).isprintable()
            refused += 1
    assert refused > 25
