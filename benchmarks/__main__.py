"""`python -m benchmarks [SUITE ...]` prints each suite's table as Markdown. BLAS is held to one thread."""

import argparse
import importlib
import os
from pathlib import Path

SUITES = (
    "published",
    "untied",
    "scale",
    "sparse",
    "wide",
    "reach",
    "enclosure",
    "startup",
    "least_squares",
    "contractor",
    "arithmetic",
    "elimination",
    "basic",
    "outputs",
    "certificates",
    "circuits",
    "matrix",
)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{float(f'{value:.3g}'):,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return "" if value is None else f"{value:,}" if type(value) is int else str(value)


def markdown(rows: list[dict]) -> str:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, ["---"] * len(columns), *([_cell(row.get(column)) for column in columns] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}; by default all")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the times of the suite `published`")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite is named {unknown.pop()}")
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    for name in arguments.suites or SUITES:
        suite = importlib.import_module(f"benchmarks.{name}")
        rows = suite.run()
        print(f"## {name}\n\n{suite.__doc__}\n\n{markdown(rows)}\n", flush=True)
        if arguments.plot and name == "published":
            suite.plot(rows, arguments.plot)


if __name__ == "__main__":
    main()
