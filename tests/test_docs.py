"""Runs every example in the README and the manual, and holds the pages to their rules.

With REFRESH_DOCS=1 in the environment, the console samples are rewritten from the real output.
"""

import os
import re
from importlib import import_module
from itertools import zip_longest

import pytest

from tests.pages import BLOCK, run_page
from tests.paths import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
CUT = "...\n"
NUMBER = re.compile(r"-?\d[\d.,]*(?:e[-+]?\d+)?")
EFFORT = re.compile(r"\d[\d.,]*(?:e[-+]?\d+)? (?:[mµ]?s|nodes?)\b")
GAP = re.compile(r" (\de-\d)(?: |$)")
TERMS = ["hull", "tie", "witness", "gap", "atom", "strain", "adjoint", "zonogon", "noise symbol", "PPS", "PSS"]

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def steady(text):
    """The text without what differs from call to call: times, counts of nodes, and the spacing that follows."""
    return re.sub(r"─+|[ \t]+", " ", EFFORT.sub("0", text))


def shape(line):
    """A line without its figures."""
    return NUMBER.sub("0", steady(line)).strip()


def agree(shown, printed):
    """Whether a line is the same. In a row with an open gap, the bounds depend on timing, but only within that gap."""
    shown, printed = steady(shown), steady(printed)
    gaps = [float(gap) for gap in GAP.findall(shown) + GAP.findall(printed)]
    if not gaps or shape(shown) != shape(printed):
        return shown == printed
    ours, theirs = ([float(figure) for figure in NUMBER.findall(line)] for line in (shown, printed))
    most_width = 2 * max(1, *map(abs, ours))
    return theirs == pytest.approx(ours, abs=2 * max(gaps) * most_width)  # the gap, and as much for rounding in print


def cut_like(shown, printed):
    """The printed text, with the lines left out that the sample leaves out. Lines are recognised by their shape."""
    if CUT not in shown.splitlines(keepends=True):
        return printed
    lines = printed.splitlines(keepends=True)
    shapes = "".join(shape(line) + "\n" for line in lines)
    parts = [
        r"((?:.*\n)+?)" if line == CUT else re.escape(shape(line) + "\n") for line in shown.splitlines(keepends=True)
    ]
    match = re.fullmatch("".join(parts), shapes)
    if match is None:
        return printed
    for start, end in reversed(match.regs[1:]):
        lines[shapes.count("\n", 0, start) : shapes.count("\n", 0, end)] = [CUT]
    return "".join(lines)


def test_a_sample_must_mark_its_cuts():
    printed = "title\nx1  2.5\nx2  3\nProved.\n"
    assert cut_like("...\nx1  2.4\n...\n", printed) == "...\nx1  2.5\n...\n"
    assert cut_like("x1  2.5\n...\n", printed) == printed
    assert cut_like("x1  2.5\n", printed) == printed


def test_a_sample_must_have_the_right_figures():
    assert agree("x1  0  2.414215  1e-6", "x1  0  2.414214  5e-7")
    assert not agree("x1  0  2.414215  1e-6", "x1  0  2.414315  1e-6")
    assert not agree("x1  0  2.414215  0", "x1  0  2.414214  0")


@each_page
def test_examples(page, tmp_path, monkeypatch, capsys):
    text = page.read_text(encoding="utf-8")
    for command, shown, printed in run_page(text, tmp_path, monkeypatch, capsys):
        wanted = cut_like(shown, printed)
        if os.environ.get("REFRESH_DOCS") and steady(shown) != steady(wanted):
            text = text.replace(f"$ {command}\n{shown}", f"$ {command}\n{wanted}", 1)
            page.write_text(text, encoding="utf-8")
        else:
            pairs = zip_longest(shown.splitlines(), wanted.splitlines(), fillvalue="(no line)")
            wrong = [pair for pair in pairs if not agree(*pair)]
            assert wrong == [], f"{command}: if the output is right, set REFRESH_DOCS=1"


@each_page
def test_a_term_is_explained_or_linked_where_it_first_shows(page):
    if page.name == "glossary.md":
        assert [term for term in TERMS if f"### {term}\n".lower() not in page.read_text(encoding="utf-8").lower()] == []
        return
    prose = re.sub(
        r"^#.*|^!\[.*|`[^`]*`|(?<=\])\([^)]*\)", "", BLOCK.sub("", page.read_text(encoding="utf-8")), flags=re.M
    )
    marked = [match.span() for match in re.finditer(r"\[[^\]]*\]|\*[\w ]+\*", prose)]
    firsts = [re.search(rf"\b{term}(?:s|es|d)?\b", prose, re.IGNORECASE) for term in TERMS]
    assert [first[0] for first in firsts if first and not any(a < first.start() < b for a, b in marked)] == []


def test_users_are_shown_one_import():
    files = [page for page in [*PAGES, *EXAMPLES.glob("*.*")] if page.name != "contributing.md"]
    inner = re.compile(r"\b(?:from|import) (?:affine|gauss|pps)(?:[.\w]* import|$|\\n)", re.MULTILINE)
    assert [path.name for path in files if inner.search(path.read_text(encoding="utf-8"))] == []


def test_the_readme_links_every_example_and_page():
    linked = {ROOT / target for target in re.findall(r"\]\(([^)#]+)", PAGES[0].read_text(encoding="utf-8"))}
    assert [path for path in [*EXAMPLES.glob("*.*"), *PAGES[1:]] if path not in linked] == []
    assert [path for path in linked if not path.exists()] == []


@pytest.mark.parametrize("package", ["tiehull", "tiehull.cli", "tiehull.plots"])
def test_the_reference_has_every_public_name(package):
    page = (ROOT / "docs/reference/api.md").read_text(encoding="utf-8")
    assert [name for name in import_module(package).__all__ if not re.search(rf"[`.]{name}[`(]", page)] == []
