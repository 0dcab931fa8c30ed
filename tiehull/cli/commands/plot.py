"""tiehull plot"""

from __future__ import annotations

import io
import os
import warnings
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import pps
from affine.errors import InputError
from gauss.common.messages import at
from gauss.common.text_tables import plain
from gauss.methods.registry import METHODS
from gauss.written.circuits import is_netlist
from gauss.written.files.source import label_of
from pps.estimates.explain import check_explainable
from tiehull.cli import netlists, options
from tiehull.cli.tables import check_target

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EXAMPLES = """\
kinds:
  set        the solution set of two unknowns or a complex one, with the ties and without, each inside its hull
  tolerable  the tolerable set of two unknowns, with its hull and a box inside it
  progress   the two-sided bounds of one unknown, closing over the search
  tornado    the parameters, ranked by their shares of one unknown's width; for a table of data, a coefficient's
  joint      the joint range of two expressions in the parameters
  fit        the data boxes of a table, the band of fitted curves, and the residuals; --unknown names the predictor
  bode       the envelope of a netlist's magnitude and phase, over its .ac range or --frequency

examples:
  tiehull plot examples/symmetric.toml -o set.png
  tiehull plot examples/symmetric.toml --method interval-affine -o enclosure.png
  tiehull plot examples/line.toml --lstsq -o line.svg
  tiehull plot examples/symmetric.toml --kind progress --unknown x1 -o progress.pdf
  tiehull plot examples/truss.toml --kind tornado --unknown N14 -o tornado.png
  tiehull plot examples/bridge.toml --kind joint --quantity V/R1 --quantity 'V/(R1+R2)' -o joint.png
  tiehull plot examples/spring.csv --kind fit --response length --error 2% -o fit.png
  tiehull plot examples/calibration.csv --kind tornado -o rows.png
  tiehull plot examples/lowpass.cir --kind bode --unknown 'V(out)' -o bode.png
"""

_FORMATS = ("png", "svg", "pdf")
_MODEL = ("response", "predictors", "weights", "degree", "no_intercept", "drop_missing")
_SYSTEM = ("ties", "no_ties", "lstsq", "fixed_point")
# The options that each kind takes, besides those of the file.
_KINDS = {
    "set": ("unknown", "lstsq", "method"),
    "tolerable": ("unknown",),
    "progress": ("unknown", "lstsq"),
    "tornado": ("unknown", "lstsq", *_MODEL),
    "joint": ("quantity",),
    "fit": ("unknown", *_MODEL),
    "bode": ("unknown",),
}


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("picture").add_argument
    add("-o", "--output", metavar="OUT", help="a .png, .svg or .pdf file (default: a new NAME-KIND.png here)")
    add("--kind", default="set", type=str.lower, choices=_KINDS, metavar="KIND", help="see below (default: set)")
    add("--unknown", action="append", metavar="NAME", help="or an expression; for a set, two, or one that is complex")
    add("--lstsq", action="store_true", help="take the least-squares solutions")
    add("--method", action="append", type=str.lower, choices=METHODS, metavar="METHOD", help="add its box; repeatable")
    add("--quantity", action="append", metavar="EXPRESSION", help="for a joint range, twice")
    add("--time-limit", type=options.seconds, default=10.0, metavar="SECONDS", help="for each search (default: 10)")
    options.add_model(parser)


def run(arguments: Namespace) -> int:
    is_fit = _is_fit(arguments)
    _check_options(arguments, is_fit)
    path = _target(arguments)
    from tiehull.plots.style import new_figure

    figure = new_figure()
    draw = _draw_bode if arguments.kind == "bode" else _draw_fit if is_fit else _draw
    draw(arguments, figure.add_subplot())
    picture = io.BytesIO()
    figure.savefig(picture, format=_format(path), dpi=120)
    try:
        Path(path).write_bytes(picture.getvalue())
    except OSError as error:
        raise InputError(f"{label_of(path)}: cannot be written: {str(error.strerror).lower()}") from None
    print(f"Wrote {plain(path)}")
    return 0


def _is_fit(arguments: Namespace) -> bool:
    if arguments.kind != "tornado":
        return bool(arguments.kind == "fit")
    if any(error.rpartition("=")[0] not in ("", "A", "b") for error in arguments.error or ()):
        return True
    if any(getattr(arguments, name) for name in _MODEL):
        return True
    return not any(getattr(arguments, name) for name in _SYSTEM) and _is_tall_table(arguments)


def _is_tall_table(arguments: Namespace) -> bool:
    """As a system, such a table would have no ranking."""
    from gauss.written.files.table import read_table

    if _format(arguments.file) not in ("csv", "tsv", "xlsx") or not os.path.isfile(arguments.file):
        return False
    with warnings.catch_warnings(record=True), at(label_of(arguments.file)):  # the next reading gives the notes
        table = read_table(arguments.file, sheet=arguments.sheet, decimal=arguments.decimal)
    return bool(table.header) and len(table.row_numbers) >= len(table.columns)


def _check_options(arguments: Namespace, is_fit: bool) -> None:
    kind = arguments.kind
    for name in sorted({name for names in _KINDS.values() for name in names} - set(_KINDS[kind])):
        if getattr(arguments, name):
            kinds = " or ".join(other for other, names in _KINDS.items() if name in names)
            raise InputError(f"--{name.replace('_', '-')}: this goes with --kind {kinds}, not {kind}")
    for name in _SYSTEM if is_fit else ():
        if getattr(arguments, name):
            raise InputError(f"--{name.replace('_', '-')} does not go with --kind fit, or with the options of a fit")
    if kind == "bode" and (arguments.ties or arguments.no_ties or not is_netlist(arguments.file)):
        raise InputError("--kind bode needs a netlist, and takes neither --ties nor --no-ties")
    is_plane = kind in ("set", "tolerable")
    if arguments.unknown and len(arguments.unknown) > (2 if is_plane else 1):
        raise InputError(f"--unknown: give it {'twice' if is_plane else 'once'} for --kind {kind}")
    if kind == "joint" and len(arguments.quantity or ()) != 2:
        raise InputError("--quantity: give it twice for --kind joint, each time with an expression in the parameters")


def _format(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()


def _target(arguments: Namespace) -> str:
    path: str | None = arguments.output
    if path is None:
        path = f"{'stdin' if arguments.file == '-' else Path(arguments.file).stem}-{arguments.kind}.png"
        if os.path.lexists(path):
            raise InputError(f"{label_of(path)}: this file exists; to replace it, or for another name, give -o")
    if _format(path) not in _FORMATS:
        raise InputError("-o: the file's name must end in .png, .svg or .pdf")
    check_target(path, arguments.file)
    return path


def _draw_fit(arguments: Namespace, ax: Axes) -> None:
    from tiehull.plots import fitted_band, tornado

    seconds, name = arguments.time_limit, arguments.unknown[0] if arguments.unknown else None
    is_band = arguments.kind == "fit"
    with options.computing(arguments, labelled=False):
        result = pps.fit(arguments.file, **options.model(arguments), tol=1.0 if is_band else 1e-3, time_limit=seconds)
    with options.computing(arguments):
        if is_band:
            fitted_band(result, name, ax=ax, time_limit=seconds, residuals=True)
        else:
            tornado(result, name or next((each for each in result.names if each != "intercept"), None), ax=ax)


def _draw_bode(arguments: Namespace, ax: Axes) -> None:
    from tiehull.plots import bode

    system, nominal, output = netlists.load_response(arguments, arguments.unknown[0] if arguments.unknown else None)
    with options.computing(arguments):
        bode(system, output, nominal=nominal, ax=ax, time_limit=arguments.time_limit)
    netlists.print_parts(arguments)


def _draw(arguments: Namespace, ax: Axes) -> None:
    from tiehull import plots
    from tiehull.plots.axes import one_shown
    from tiehull.plots.quantities import quantities_of

    system, names, lstsq, seconds = options.load(arguments), arguments.unknown, arguments.lstsq, arguments.time_limit
    name = names[0] if names else None
    with options.computing(arguments):
        if arguments.kind == "set":
            plots.solution_set(system, names, ax=ax, lstsq=lstsq, methods=arguments.method, time_limit=seconds)
        elif arguments.kind == "tolerable":
            plots.tolerable_set(system, names, ax=ax, time_limit=seconds)
        elif arguments.kind == "progress":
            plots.closing_bounds(system, name, ax=ax, lstsq=lstsq, time_limit=seconds)
        elif arguments.kind == "tornado":
            check_explainable(system, lstsq)
            system, name = one_shown(system, name)
            plots.tornado((pps.lstsq if lstsq else pps.hull)(system, unknowns=name, time_limit=seconds), ax=ax)
        else:
            x, y = quantities_of(system, arguments.quantity, "--quantity")
            plots.joint_range(x, y, ax=ax, names=arguments.quantity)
