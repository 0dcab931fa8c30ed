"""From the command line to a command, and from its failures to one message and an exit code."""

import argparse
import atexit
import errno
import gc
import importlib
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from affine.errors import TiehullError
from gauss.common.messages import for_command
from tiehull import __version__
from tiehull.cli import streams
from tiehull.cli.commands import COMMANDS

BAD_INPUT, UNDECIDED, INTERRUPTED, BROKEN_PIPE = 2, 4, 130, 141
_YOUNG_OBJECTS = 200_000  # between collections, in a process that is the command's own

_DESCRIPTION = "Proved bounds on the solutions of linear systems and least-squares fits whose data are tied intervals."
_EPILOGUE = """\
examples:
  tiehull solve examples/bridge.toml
  tiehull solve examples/symmetric.toml --no-ties
  tiehull check examples/truss.toml --require "abs(N14) <= 13e3"
  tiehull enclose examples/truss.toml --json
  tiehull solve --help

exit codes:
  0  proved bounds, or proved that there is no solution
  1  a requirement is broken, or a proof has a fault
  2  bad input, or output that cannot be written
  3  the system is proved to hold a singular matrix
  4  no finite bound was proved, or a requirement is undecided
"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message}; see {self.prog} --help\n")


def parser_for(words: Sequence[str]) -> argparse.ArgumentParser:
    """The parser, with the arguments of the one command that the words call."""
    parser = _Parser(prog="tiehull", description=_DESCRIPTION, epilog=_EPILOGUE)
    parser.add_argument("--version", action="version", version=f"tiehull {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    called = next((word for word in words if not word.startswith("-")), None)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name == called:
            module = importlib.import_module(f"tiehull.cli.commands.{name}")
            module.configure(command)
            command.epilog = module.EXAMPLES
            command.set_defaults(run=module.run)
    return parser


def main(words: Sequence[str] | None = None) -> int:
    """Run a command line, by default the process's own, and return the exit code."""
    if words is None:
        # Imports make many objects and little garbage. Searching them, also at the exit, takes a fifth of a short run.
        gc.set_threshold(_YOUNG_OBJECTS)
        atexit.register(gc.freeze)
    with streams.guarded() as output:
        code = _exit_code(sys.argv[1:] if words is None else words)
        if isinstance(output.error, BrokenPipeError):
            return BROKEN_PIPE
        if output.error:
            return _fail(f"tiehull: standard output cannot be written: {_cause(output.error)}", BAD_INPUT)
    return code


def _cause(error: OSError) -> str:
    return "it is closed" if error.errno == errno.EBADF else str(error.strerror or error).lower()


def _exit_code(words: Sequence[str]) -> int:
    try:
        code = _run(words)
        sys.stdout.flush()
    except TiehullError as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("tiehull: out of memory; nothing was proved", UNDECIDED)
    except KeyboardInterrupt:
        return _fail("tiehull: interrupted before anything was proved", INTERRUPTED)
    except BrokenPipeError:
        return BROKEN_PIPE
    return code


def _run(words: Sequence[str]) -> int:
    parser = parser_for(words)
    if not words:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    try:
        arguments = parser.parse_args(words)
    except SystemExit as stop:
        return int(stop.code or 0)
    if getattr(arguments, "csv", None) == "-" or getattr(arguments, "latex", False):
        streams.print_utf8()
    with warnings.catch_warnings(), for_command() as layouts:
        warnings.showwarning = lambda message, *_, **__: print(f"tiehull: {message}", file=sys.stderr)
        code = int(arguments.run(arguments))
    if layouts and _is_for_people(arguments):
        print(layouts[-1])
    return code


def _is_for_people(arguments: argparse.Namespace) -> bool:
    given = vars(arguments)
    return not (given.get("json") or given.get("latex") or given.get("csv") == "-")


def _fail(message: str, code: int) -> int:
    print(message, file=sys.stderr)
    return code
