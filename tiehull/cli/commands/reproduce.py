"""tiehull reproduce"""

from __future__ import annotations

import importlib
import sys
import textwrap
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING

from gauss.common.messages import unknown
from tiehull.cli import report
from tiehull.cli.progress import announce_compiling
from tiehull.cli.tables import print_table
from tiehull.reproduce import PAPERS

if TYPE_CHECKING:
    from tiehull.reproduce.figures import Figure, Part

EXAMPLES = """\
examples:
  tiehull reproduce
  tiehull reproduce shary-pps
  tiehull reproduce akhmerov --full --json

The exit code is 1 if a figure differs for no known reason.
"""
_LONGEST_CELL, _LINE = 56, 100  # a longer closed form goes below its table


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("papers", nargs="*", type=_paper, metavar="PAPER", help=f"of {', '.join(PAPERS)} (default: all)")
    add("--full", action="store_true", help="use the papers' own sample sizes, which takes about 20 minutes in all")
    add("--json", action="store_true", help="print JSON instead of tables")


def _paper(text: str) -> str:
    if text.lower() not in PAPERS:
        raise ArgumentTypeError(str(unknown("paper", text, PAPERS)))
    return text.lower()


def run(arguments: Namespace) -> int:
    announce_compiling()
    papers, figures = [], list["Figure"]()
    for name in dict.fromkeys(arguments.papers or PAPERS):
        paper, parts = importlib.import_module(f"tiehull.reproduce.{name.replace('-', '_')}"), []
        if not arguments.json:
            print(f"{paper.SOURCE}\n{'=' * len(paper.SOURCE)}\n", flush=True)
        for part in paper.parts(arguments.full):
            parts.append(asdict(part))
            figures += part.figures
            if not arguments.json:
                _print(part)
        papers.append({"name": name, "source": paper.SOURCE, "parts": parts})
    counts, unexplained = Counter(figure.verdict for figure in figures), sum(figure.unexplained for figure in figures)
    if arguments.json:
        report.print_json({"format": 1, "full": arguments.full, "unexplained": unexplained, "papers": papers})
    else:
        print(
            f"Agrees: {counts['agrees']}. Tighter: {counts['tighter']}. Differs: {counts['differs']}, of which "
            f"{unexplained} unexplained. For comparison only: {counts[None]}."
        )
    return int(unexplained > 0)


def _print(part: Part) -> None:
    notes, rows = list[str](), []

    def mark(note: str) -> str:
        notes.extend([note] * (note not in notes))
        return f"({notes.index(note) + 1})"

    for figure in part.figures:
        verdict, exact = figure.verdict or "", figure.exact or ""
        if figure.reason or figure.unexplained:
            verdict += f" {mark(figure.reason or 'Unexplained.')}"
        exact = mark(exact) if len(exact) > _LONGEST_CELL else exact
        rows.append([figure.name, figure.published, figure.ours, verdict, exact])
    shown = 5 if any(row[4] for row in rows) else 4
    report.print_title(part.title)
    print_table(["figure", "published", "ours", "verdict", "exact"][:shown], [row[:shown] for row in rows], "<" * shown)
    if lines := [f"({k}) {note}" for k, note in enumerate(notes, 1)] + textwrap.wrap(part.note, _LINE):
        print("", *lines, sep="\n")
    print()
    sys.stdout.flush()
