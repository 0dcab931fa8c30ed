"""Results for people, as JSON and as CSV."""

import contextlib
import json
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from affine.errors import InputError
from gauss.common.display import table_of
from gauss.common.text_tables import paragraphs, plain
from gauss.methods.result import Enclosure
from pps.estimates.explain import Influence
from pps.report.hull import witnesses_text
from pps.result import Hull
from tiehull.cli.netlists import parts_entry, print_parts
from tiehull.cli.tables import check_target, write_csv

EXIT_CODES = {"optimal": 0, "limit": 0, "unbounded": 0, "enclosed": 0, "empty": 0, "singular": 3, "undecided": 4}
_ALL_SHOWN = 1_000  # parameters up to which a witness is printed in full
_FEW_SHOWN = 10


def add_output(parser: ArgumentParser, *, witnesses: bool = True) -> None:
    """The options that choose the form of a result. See `check_output`, `show_hull` and `show_enclosure`."""
    add = parser.add_argument_group("output").add_argument
    if witnesses:
        add("--witnesses", action="store_true", help="also give the parameter values that reach each extreme")
        add("--explain", action="store_true", help="also rank the parameters by their shares of each width")
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--csv", nargs="?", const="-", metavar="OUT", help="write the table to a CSV file, or with no OUT print it")


def check_output(arguments: Namespace) -> None:
    """Refuse what could not be written, before the work is done."""
    if arguments.csv == "-" and arguments.json:
        raise InputError("--json and --csv cannot both be printed; give --csv a file's name")
    if arguments.csv is not None:
        check_target(arguments.csv, arguments.file)


def show_hull(result: Hull, arguments: Namespace, title: str = "") -> int:
    """Give the result in the forms that were asked for, and return the exit code."""

    def for_people() -> None:
        print_title(title)
        print(paragraphs(str(result), _witnesses(result) if arguments.witnesses else ""))
        print_parts(arguments)

    if arguments.explain and arguments.csv == "-":
        table = table_of(result.explain())
        write_csv("-", table.header, table.text())
        return EXIT_CODES[result.status]
    more = parts_entry(arguments)
    if arguments.explain and arguments.json:
        more["explanation"] = result.explain().to_dict()
    document = (lambda: result.to_dict(witnesses=arguments.witnesses) | more) if arguments.json else None
    code = _emit(result, arguments.csv, document, for_people)
    if arguments.explain and not arguments.json:
        print(f"\n{result.explain()}")
    return code


def _witnesses(result: Hull) -> str:
    """Of very many parameters, those that matter most."""
    if all(len(unknown.min_at or ()) <= _ALL_SHOWN for unknown in result.unknowns):
        return witnesses_text(result)
    rankings: Mapping[str, Sequence[Influence]] = {}
    with contextlib.suppress(InputError):
        rankings = result.explain()
    leaders = {name: [each.parameter for each in ranking[:_FEW_SHOWN]] for name, ranking in rankings.items()}
    return paragraphs(witnesses_text(result, _FEW_SHOWN, leaders), "--json lists all parameters.")


def show_enclosure(result: Enclosure, arguments: Namespace, title: str = "") -> int:
    """Give the result in the forms that were asked for, and return the exit code."""
    document = (lambda: result.to_dict() | parts_entry(arguments)) if arguments.json else None

    def for_people() -> None:
        print_title(title)
        print(result)
        print_parts(arguments)

    return _emit(result, arguments.csv, document, for_people)


def _emit(
    result: Hull | Enclosure, csv: str | None, document: Callable[[], Any] | None, for_people: Callable[[], None]
) -> int:
    if document:
        print_json(document())
    elif csv != "-":
        for_people()
    if csv is not None:
        table = table_of(result)
        write_csv(csv, table.header, table.text())
    return EXIT_CODES[result.status]


def print_json(document: Any) -> None:
    print(json.dumps(document, allow_nan=False))


def print_title(title: str) -> None:
    if title:
        print(plain(title), end="\n\n")
