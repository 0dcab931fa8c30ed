"""tiehull compare"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from gauss.common.digits import column_text, seconds_text
from gauss.exact.system import objectives_of
from tiehull.cli import options, report
from tiehull.cli.tables import print_table

if TYPE_CHECKING:
    from tiehull.comparison import Trial

EXAMPLES = """\
examples:
  tiehull compare examples/symmetric.toml
  tiehull compare examples/bridge.toml --unknown Vout --json

Ctrl-C prints the rows that are done.
"""
_SHOWN = 3  # unknowns in the table, unless they are named


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument
    add("--unknown", action="append", metavar="NAME", help="compare only on this unknown or output; repeatable")
    add("--tol", type=options.amount, default=1e-6, help="the gap at which a search ends (default: 1e-6)")
    add("--time-limit", type=options.seconds, default=5.0, metavar="SECONDS", help="for each search (default: 5)")
    add("--json", action="store_true", help="print JSON instead of a table")


def run(arguments: Namespace) -> int:
    system, done = options.load(arguments), []
    with options.computing(arguments):
        from tiehull.comparison import trials

        names = list(objectives_of(system, arguments.unknown))
        try:
            for trial in trials(system, names, arguments.tol, arguments.time_limit):
                done.append(trial)
        except KeyboardInterrupt:
            if not done:
                raise
    if arguments.json:
        report.print_json({"format": 1, "unknowns": names, "methods": [trial.to_dict(done[0]) for trial in done]})
    else:
        report.print_title(system.title)
        _print(done, names, len(names) if arguments.unknown else min(len(names), _SHOWN))
    return min(report.EXIT_CODES[trial.status] for trial in done if trial.status != "skipped")


def _print(done: list[Trial], names: list[str], shown: int) -> None:
    boxes = [trial.outer for trial in done if trial.outer]
    columns = [iter(column_text([box[k] for box in boxes], 1e-3)) for k in range(shown)]
    rows = []
    for trial in done:
        sides = ["[{}, {}]".format(*next(column)) if trial.outer else "" for column in columns]
        excess, seconds = trial.excess(done[0]), "" if trial.seconds is None else seconds_text(trial.seconds)
        cells = ["with" if trial.ties else "without", *sides, "" if excess is None else _percent(excess), seconds]
        rows.append([trial.method, *cells, trial.note])
    print_table(["method", "ties", *names[:shown], "excess", "time", "note"], rows, "<<" + ">" * (shown + 2) + "<")
    if any(trial.outer for trial in done):
        print("\nEvery box is proved. The excess is its width over that in the first row, as a mean over the unknowns.")
    if shown < len(names):
        print(f"The first {shown} of {len(names):,} unknowns are shown; choose others with --unknown.")


def _percent(share: float) -> str:
    return f"{round(100 * share, 1) + 0.0:,.1f} %" if share < 1e7 else f"{100 * share:.1e} %"
