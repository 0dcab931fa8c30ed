"""Arguments that several commands share. Each `add_*` has a partner that acts on what was given."""

import math
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import Any

from affine.errors import InputError
from gauss.common.extras import require
from gauss.common.messages import at
from gauss.exact.assembly.ties import TIES
from gauss.exact.system import System
from gauss.methods.registry import METHODS
from gauss.written.circuits import is_netlist
from gauss.written.files.source import label_of
from tiehull.cli import netlists
from tiehull.cli.progress import announce_compiling, progress_bar

_SIZE = re.compile(r"([0-9]*\.?[0-9]+(?:e[0-9]{1,2})?) *(?:([kmgt])(i?))?b?", re.IGNORECASE)
_CONNECT_SECONDS = 10


def add_problem(parser: ArgumentParser) -> None:
    """FILE and the options that change what is read from it. See `load`."""
    parser.add_argument("file", metavar="FILE", help="TOML, JSON, a CSV or xlsx table, a netlist, or - for stdin")
    ties = parser.add_mutually_exclusive_group()
    kinds = ", ".join(TIES)
    ties.add_argument("--ties", action="append", metavar="KIND", help=f"instead of the file's; repeatable: {kinds}")
    ties.add_argument("--no-ties", action="store_true", help="let every entry vary on its own")
    parser.add_argument("--fixed-point", action="store_true", help="read A and b as those of x = A x + b")
    add_error(parser)
    add_table(parser)
    netlists.add_netlist(parser)


def add_error(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--error",
        action="append",
        metavar="SIZE",
        help="of each plain number: 0.05, 1%%, rounded for half a unit of the last digit typed, or a sum such as "
        "0.002+1%%. Repeatable: A=SIZE and b=SIZE are for a part of a system, and COL=SIZE for a column of a fit, "
        "where SIZE may be a column too, as in y=3*sd",
    )


def add_table(parser: ArgumentParser) -> None:
    """The options for reading a table, which `System.load` and `read_table` take by the same names."""
    parser.add_argument("--sheet", metavar="NAME", help="of an xlsx workbook (default: the first with numbers)")
    parser.add_argument("--decimal", choices=(".", ","), metavar="MARK", help=". or , where the file leaves it open")


def add_model(parser: ArgumentParser) -> None:
    """The options that choose what is fitted to a table. See `model`."""
    add = parser.add_argument_group("fit").add_argument
    add("--response", metavar="COL", help="the column to fit (default: y, or else the last one of numbers)")
    add("--predictors", action="append", metavar="A,B", help="(default: all other columns of numbers)")
    add("--weights", metavar="COL", help="on the squared residuals")
    add("--degree", type=whole, metavar="N", help="fit a polynomial in the one predictor")
    add("--no-intercept", action="store_true", help="fit no constant term")
    add("--drop-missing", action="store_true", help="leave out the rows that lack a value, and say which")


def model(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments of `fit` that come from `add_table`, `add_error` and `add_model`."""
    same = ("response", "predictors", "error", "weights", "drop_missing", "sheet", "decimal")
    other = {"degree": arguments.degree or 1, "intercept": not arguments.no_intercept}
    return {name: getattr(arguments, name) for name in same} | other


def load(arguments: Namespace, needs_b: bool = True) -> System:
    if is_netlist(arguments.file):
        system = netlists.load(arguments)
    else:
        ties = [] if arguments.no_ties else arguments.ties
        table = {name: getattr(arguments, name) for name in ("sheet", "decimal", "error", "fixed_point")}
        system = System.load(arguments.file, ties=ties, needs_b=needs_b, **table, **netlists.reading(arguments))
    return system.untied() if arguments.no_ties else system


@contextmanager
def computing(arguments: Namespace, labelled: bool = True) -> Iterator[None]:
    """Wraps work on the compiled kernels: says if they compile and, if `labelled`, names the file in complaints."""
    announce_compiling()
    with at(label_of(arguments.file)) if labelled else nullcontext():
        yield


def add_search(parser: ArgumentParser, without: Collection[str] = ()) -> None:
    """The options of a search, but for those that a command has no use for. See `searching`."""
    group = parser.add_argument_group("search")

    def add(flag: str, **details: Any) -> None:
        if flag not in without:
            group.add_argument(flag, **details)

    add("--tol", type=amount, default=1e-6, help="the gap to reach, as a share of each width (default: 1e-6)")
    add("--time-limit", type=seconds, default=60.0, metavar="SECONDS", help="for the whole search (default: 60)")
    add("--unknown", action="append", metavar="NAME", help="bound only this unknown or output; repeatable")
    add("--output", action="append", metavar="[NAME=]EXPR", help="bound only this, such as 'abs(x1 - x2)'; repeatable")
    add("--basic", default="auto", type=str.lower, choices=METHODS, metavar="METHOD", help=methods("for each part"))
    add("--workers", type=whole, metavar="N", help="threads (default: one for each core)")
    add("--memory-limit", type=size, default=2e9, metavar="SIZE", help="such as 500MB (default: 2GB)")
    add("--scheduler", metavar="ADDRESS", help="share the search with the Dask cluster at this address")


@contextmanager
def searching(arguments: Namespace, labelled: bool = True) -> Iterator[dict[str, Any]]:
    """`computing`, with the keyword arguments of a search. The cluster and the progress bar last as long as it does."""
    given = vars(arguments)
    settings: dict[str, Any] = {
        name: given[name] for name in ("tol", "time_limit", "basic", "workers", "memory_limit") if name in given
    }
    settings |= {f"{name}s": given[name] for name in ("unknown", "output") if given.get(name)}
    if "output" in given and "unknowns" in settings and is_netlist(arguments.file):  # any probe will do, in any case
        settings["outputs"] = [*settings.get("outputs", ()), *settings.pop("unknowns")]
    with ExitStack() as stack:
        if given.get("scheduler"):
            settings["executor"] = stack.enter_context(_client(arguments.scheduler))
        stack.enter_context(computing(arguments, labelled))
        yield settings | {"progress": stack.enter_context(progress_bar(arguments.tol))}


def _client(address: str) -> Any:
    distributed = require("dask.distributed", "dask", "--scheduler")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot join {address}: {error}") from None


def methods(purpose: str) -> str:
    return f"the enclosure {purpose}: {', '.join(METHODS)} (default: auto)"


def amount(text: str) -> float:
    """A finite number that is not negative."""
    if (value := seconds(text)) == math.inf:
        raise ArgumentTypeError(f"{text!r} is not a finite number")
    return value


def seconds(text: str) -> float:
    """A number that is not negative, or inf."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise ArgumentTypeError(f"{text!r} is not a number that is zero or more")
    return value


def whole(text: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text) or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number that is one or more")
    return int(text)


def size(text: str) -> float:
    """Bytes, from text such as 500MB, 2G, 1.5GiB or 2e9."""
    if not (match := _SIZE.fullmatch(text.strip())):
        raise ArgumentTypeError(f"{text!r} is not a size such as 500MB or 2GB")
    number, prefix, binary = match.groups("")
    return float(number) * (1024 if binary else 1000) ** (" kmgt".index(prefix.lower() or " "))
