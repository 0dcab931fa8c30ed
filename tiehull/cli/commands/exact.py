"""tiehull exact"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

import pps
import pps.exact
from gauss.common.messages import at
from gauss.exact.points import MOST_SHOWN
from gauss.written.files.source import label_of
from tiehull.cli import options, report

if TYPE_CHECKING:
    from pps.exact.formulas import Solution
    from pps.exact.result import ExactHull

EXAMPLES = """\
examples:
  tiehull exact examples/symmetric.toml
  tiehull exact examples/symmetric.toml --digits 100 --json
  tiehull exact examples/bridge.toml --unknown Vout --latex
  tiehull exact examples/symmetric.toml --solution

Each value is "proved": no point of the box does better; or "attained": the solutions reach it.
Ctrl-C prints what is found so far.
"""

_IN_A_LINE = 5


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("algebra").add_argument
    add("--lstsq", action="store_true", help="of the least-squares solutions")
    add("--solution", action="store_true", help="give the solution as formulas in the parameters, not its hull")
    add("--unknown", action="append", metavar="NAME", help="only this unknown or output; repeatable")
    add("--time-limit", type=options.seconds, default=60.0, metavar="SECONDS", help="in all (default: 60)")
    output = parser.add_argument_group("output")
    output.add_argument("--digits", type=options.whole, default=30, metavar="N", help="significant (default: 30)")
    form = output.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON")
    form.add_argument("--latex", action="store_true", help="print LaTeX, for the package amsmath")


def run(arguments: Namespace) -> int:
    from pps.exact.result import check_digits, exact_hull_text, long_integers

    check_digits(arguments.digits)
    system = options.load(arguments)
    settings = {"lstsq": arguments.lstsq, "time_limit": arguments.time_limit, "unknowns": arguments.unknown}
    try:
        with at(label_of(arguments.file)) if arguments.solution else options.computing(arguments):
            result: Any = (pps.exact.solution if arguments.solution else pps.exact_hull)(system, **settings)
    except pps.exact.AlgebraError as error:
        print(f"{label_of(arguments.file)}: {error}", file=sys.stderr)
        return report.EXIT_CODES["undecided"]
    with long_integers():
        if arguments.json:
            report.print_json(result.to_dict() if arguments.solution else result.to_dict(arguments.digits))
        elif arguments.latex and arguments.solution:
            _print_latex_solution(result)
        elif arguments.latex and result.unknowns:
            _print_latex(result, arguments.digits)
        else:
            report.print_title(system.title)
            print(result if arguments.solution else exact_hull_text(result, arguments.digits))
    return 0 if arguments.solution else report.EXIT_CODES.get(result.status, 0)


def _print_latex(result: ExactHull, digits: int) -> None:
    """An extreme that is only attained stands as the inequality that it proves."""
    from pps.exact.result import extremes, is_exact
    from tiehull.cli.latex import Latex

    latex = Latex([*result.names, *result.unknowns[0].min.at])
    lines = []
    for side, name, extreme in extremes(result):
        relation = "=" if extreme.proved else r"\le" if side == "min" else r"\ge"
        line = rf"\{side} {latex.names[name]} &{relation} {latex.doprint(extreme.value)}"
        if (decimal := extreme.decimal(digits)) != str(extreme.value):
            mantissa, _, exponent = decimal.partition("e")
            line += (" = " if is_exact(extreme, decimal) else r" \approx ") + mantissa
            line += rf" \cdot 10^{{{int(exponent)}}}" if exponent else ""
        values = [f"{latex.names[parameter]} = {latex.doprint(value)}" for parameter, value in extreme.at.items()]
        lines.append(line)
        for first in range(0, len(values) if len(values) <= MOST_SHOWN else 0, _IN_A_LINE):
            lead = r"\phantom{\text{at }}" if first else r"\text{at }"
            lines.append(rf"&\quad {lead} " + r",\ ".join(values[first : first + _IN_A_LINE]))
    _print_aligned(lines)


def _print_latex_solution(result: Solution) -> None:
    from tiehull.cli.latex import Latex

    latex = Latex([*result.formulas, *(symbol.name for symbol in result.parameters)])
    lines = [f"{latex.names[name]} &= {latex.doprint(value)}" for name, value in result.formulas.items()]
    lines += [rf"{latex.names[s.name]} &\in {latex.doprint(span)}" for s, span in result.parameters.items()]
    _print_aligned(lines)


def _print_aligned(lines: list[str]) -> None:
    print("\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}")
