"""tiehull exact"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

import pps
import pps.exact
from gauss.files.source import label_of
from gauss.messages import at
from pps.cli import options, report
from pps.cli.tables import plain

if TYPE_CHECKING:
    from pps.exact.formulas import Solution
    from pps.exact.result import ExactHull, Extreme

EXAMPLES = """\
examples:
  tiehull exact examples/symmetric.toml
  tiehull exact examples/symmetric.toml --digits 100 --json
  tiehull exact examples/bridge.toml --unknown Vout --latex
  tiehull exact examples/symmetric.toml --solution

Each value is "proved": no point of the box does better; or "attained": the solutions reach it.
Ctrl-C prints what is found so far.
"""

_MOST_SHOWN = 40  # parameter values that people are shown for one extreme
_IN_A_LINE = 5
_VERDICTS = {
    "proved": "Proved: every solution lies in these ranges, and each end is reached at the parameter values given.",
    "attained": "Each value above is reached. Other solutions may lie beyond one that is only attained;\n"
    "tiehull solve, or lstsq, bounds them, and a longer --time-limit may prove more.",
    "singular": "Proved singular: the columns of the matrix are linearly dependent at or between these points.",
    "undecided": "Undecided: neither finite bounds nor a singular matrix could be proved.",
}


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
    from pps.exact.result import check_digits, long_integers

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
        elif arguments.solution:
            _print_solution(result, arguments.latex, system.title)
        elif arguments.latex and result.unknowns:
            _print_latex(result, arguments.digits)
        else:
            _print_hull(result, arguments.digits, system.title)
    return 0 if arguments.solution else report.EXIT_CODES.get(result.status, 0)


def _extremes(result: ExactHull) -> list[tuple[str, str, Extreme]]:
    return [(side, u.name, extreme) for u in result.unknowns for side, extreme in (("min", u.min), ("max", u.max))]


def _print_hull(result: ExactHull, digits: int, title: str) -> None:
    report.print_title(title)
    for side, name, extreme in _extremes(result):
        print(f"{side} {plain(name)} = {extreme.value}  ({extreme.label})")
        if (decimal := extreme.decimal(digits)) != str(extreme.value):
            print(f"    {'=' if _is_exact(extreme, decimal) else '~'} {decimal}")
        values = [f"{plain(parameter)} = {value}" for parameter, value in list(extreme.at.items())[:_MOST_SHOWN]]
        if len(values) < len(extreme.at):
            values.append(f"and {len(extreme.at) - len(values):,} more, which --json lists")
        print(f"    at {', '.join(values)}\n" if values else "")
    print(_VERDICTS[result.status])
    report.print_evidence(result.evidence)


def _is_exact(extreme: Extreme, decimal: str) -> bool:
    from sympy import Rational

    return bool(extreme.value.is_Rational and Rational(decimal) == extreme.value)


def _print_latex(result: ExactHull, digits: int) -> None:
    """An extreme that is only attained stands as the inequality that it proves."""
    from pps.cli.latex import Latex

    latex = Latex([*result.names, *result.unknowns[0].min.at])
    lines = []
    for side, name, extreme in _extremes(result):
        relation = "=" if extreme.proved else r"\le" if side == "min" else r"\ge"
        line = rf"\{side} {latex.names[name]} &{relation} {latex.doprint(extreme.value)}"
        if (decimal := extreme.decimal(digits)) != str(extreme.value):
            mantissa, _, exponent = decimal.partition("e")
            line += (" = " if _is_exact(extreme, decimal) else r" \approx ") + mantissa
            line += rf" \cdot 10^{{{int(exponent)}}}" if exponent else ""
        values = [f"{latex.names[parameter]} = {latex.doprint(value)}" for parameter, value in extreme.at.items()]
        lines.append(line)
        for first in range(0, len(values) if len(values) <= _MOST_SHOWN else 0, _IN_A_LINE):
            lead = r"\phantom{\text{at }}" if first else r"\text{at }"
            lines.append(rf"&\quad {lead} " + r",\ ".join(values[first : first + _IN_A_LINE]))
    _print_aligned(lines)


def _print_solution(result: Solution, for_latex: bool, title: str) -> None:
    from pps.cli.latex import Latex

    if for_latex:
        latex = Latex([*result.formulas, *(symbol.name for symbol in result.parameters)])
        lines = [f"{latex.names[name]} &= {latex.doprint(value)}" for name, value in result.formulas.items()]
        lines += [rf"{latex.names[s.name]} &\in {latex.doprint(span)}" for s, span in result.parameters.items()]
        return _print_aligned(lines)
    report.print_title(title)
    for name, value in result.formulas.items():
        print(f"{plain(name)} = {value}")
    if result.symbols:
        print("\nwhere")
    for name, symbol in result.symbols.items():
        span = result.parameters[symbol]
        print(f"    {symbol}{'' if symbol.name == name else f' = {name}'} in [{span.start}, {span.end}]")
    return None


def _print_aligned(lines: list[str]) -> None:
    print("\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}")
