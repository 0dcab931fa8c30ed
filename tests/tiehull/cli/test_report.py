import csv
import json
import signal
import sys
from fractions import Fraction as F

import pytest

from tiehull.cli import progress

# Those of the examples that are decimals. Va = V R2/(R1 + R2) lies between 4.95 * 0.475 and 5.05 * 0.525.
EXTREMES = {
    "x1": ("0", None),
    "x2": ("-2", "1"),
    "Va": ("2.35125", "2.65125"),
    "Vb": ("2.35125", "2.65125"),
    "Vout": ("-0.2525", "0.2525"),
}


def table(text):
    """The cells of the first table, by the name of their row."""
    lines = text.splitlines()
    start = next(k for k, line in enumerate(lines) if line.startswith("unknown")) + 2
    return {name: cells for name, *cells in map(str.split, lines[start : lines.index("", start)])}


def outer(run):
    return {unknown["name"]: unknown["outer"] for unknown in json.loads(run.out)["unknowns"]}


@pytest.mark.parametrize("command", ["solve", "enclose"])
@pytest.mark.parametrize("name", ["symmetric", "bridge", "truss"])
def test_the_table_holds_the_proved_box(command, name, tiehull):
    words = command, f"examples/{name}.toml", *["--workers", "1"] * (command == "solve")
    run, box = tiehull(*words), outer(tiehull(*words, "--json"))
    assert (run.code, run.err) == (0, "") and run.out.splitlines()[-1].startswith("Proved: every solution")
    assert list(table(run.out)) == list(box)
    for unknown, cells in table(run.out).items():
        (lo, hi), (least, greatest) = box[unknown], EXTREMES.get(unknown, (None, None))
        assert F(cells[0]) <= lo or cells[0] == least
        assert F(cells[1]) >= hi or cells[1] == greatest
        assert float(cells[1]) - float(cells[0]) < 1.001 * (hi - lo)


def test_the_bridge_closes_at_its_known_output(tiehull):
    answer = json.loads(tiehull("solve", "examples/bridge.toml", "--unknown", "Vout", "--json", "--witnesses").out)
    (Vout,) = answer["unknowns"]
    assert answer["status"] == "optimal" and Vout["min"][0] <= F("-0.2525") <= Vout["min"][1]
    assert Vout["max"][0] <= F("0.2525") <= Vout["max"][1] < 0.252501
    assert Vout["max_at"] == {"V": "5.05", "R1": "4465", "R2": "4935", "R3": "4935", "R4": "4465"}
    lines = tiehull("solve", "examples/bridge.toml", "--unknown", "Vout", "--witnesses").out.splitlines()
    assert ["R1", "4935", "4465"] in map(str.split, lines)


def test_ties_can_be_dropped_and_imposed(tiehull, problem):
    def greatest(*words):
        return outer(tiehull("solve", *words, "--json"))["x1"][1]

    assert greatest("examples/symmetric.toml") == pytest.approx(1 + 2**0.5, abs=1e-5)
    assert greatest("examples/symmetric.toml", "--no-ties") == pytest.approx(4)
    plain = problem('A = [["[1, 10]", "[0, 1]"], ["[0, 1]", "[-4, -1]"]]\nb = ["[0, 2]", "[0, 2]"]')
    assert greatest(plain, "--ties", "symmetric") == pytest.approx(1 + 2**0.5, abs=1e-5)
    named = problem('A = [["p"]]\nb = ["p"]\nparameters = {p = "[1, 2]"}')
    assert greatest(named, "--no-ties") == pytest.approx(2)


@pytest.mark.parametrize("command", ["solve", "enclose"])
def test_a_singular_family_exits_3_with_its_evidence(command, tiehull, problem):
    path = problem('A = [["[-1, 2]"]]\nb = [1]')
    run = tiehull(command, path)
    assert run.code == 3 and run.out.startswith("Proved singular") and "A[1,1]" in run.out
    run = tiehull(command, path, "--json")
    assert run.code == 3 and outer(run) == {"x1": [None, None]}


def test_a_method_that_fails_exits_4(tiehull, problem):
    regular = problem('ties = "skew"\nA = [[1, "[-5, 5]"], ["[-5, 5]", 1]]\nb = [1, 1]')
    run = tiehull("enclose", regular, "--method", "gauss")
    assert run.code == 4 and "Undecided" in run.out and "inf" not in run.out


NAMES = (
    'title = "[bold]$x$\\u001b[2J"\nunknowns = ["[red]a", "=1+1", "β"]\nA = [[3,0,0], [0,1,0], [0,0,1]]\nb = [1, 2, 3]'
)


def test_users_text_stays_text(tiehull, problem):
    run = tiehull("solve", problem(NAMES))
    assert run.out.startswith("[bold]$x$ [2J\n") and list(table(run.out)) == ["[red]a", "=1+1", "β"]


def test_csv(tiehull, problem, tmp_path):
    path = problem(NAMES)
    assert "Proved" in tiehull("solve", path, "--csv", tmp_path / "out.csv").out
    text = (tmp_path / "out.csv").read_text(encoding="utf-8-sig")
    header, third, *rest = csv.reader(text.splitlines())
    assert header[:3] == ["unknown", "least", "greatest"] and [row[0] for row in rest] == ["'=1+1", "β"]
    assert F(third[1]) < F(1, 3) < F(third[2]) < F(third[1]) + F(1, 10**14)
    assert tiehull("solve", path, "--csv").out == text
    assert tiehull("solve", path, "--csv", path).code == 2 and path.read_text(encoding="utf-8") == NAMES


def test_a_terminal_gets_a_bar_and_ctrl_c_gives_what_is_proved(tiehull, problem, monkeypatch):
    show = progress._Bar.show

    def show_then_interrupt(bar, result):
        show(bar, result)
        if all(side.is_bounded for side in result.outer):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(progress._Bar, "show", show_then_interrupt)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    A = [[24 if i == j else "[0, 2]" for j in range(16)] for i in range(16)]
    run = tiehull("solve", problem(f"A = {A}\nb = {['[-1, 1]'] * 16}"))
    assert run.code == 0 and "closed, gap" in run.err and "the search was interrupted" in run.out
    assert all(F(lo) < F(-1, 24) and F(hi) > F(1, 24) for lo, hi, _ in table(run.out).values())


def test_the_bar_fills_as_the_gaps_close():
    assert progress.share_done([float("inf"), 1e-3, 0.0], 1e-6) == pytest.approx(0.5)


def test_a_scheduler_is_joined_and_left(tiehull, monkeypatch):
    distributed = pytest.importorskip("dask.distributed")
    import pps

    hull, clients = pps.hull, []

    def spy(system, *, executor, **settings):
        clients.append(executor)
        assert executor.submit(pow, 2, 5).result() == 32
        return hull(system, **settings)

    monkeypatch.setattr(pps, "hull", spy)
    settings = {"n_workers": 1, "processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster:
        assert tiehull("solve", "examples/symmetric.toml", "--scheduler", cluster.scheduler_address).code == 0
    assert [client.status for client in clients] == ["closed"]


def test_a_bound_that_only_the_rounding_floor_closed_says_so(tiehull, problem):
    run = tiehull("solve", problem('A = [[3, 0], [0, "[1, 2]"]]\nb = [1, 1]'))
    assert [cells[-1] for cells in table(run.out).values()] == ["rounding", "0"]
    assert "or to rounding level" in run.out
    assert "rounding" not in tiehull("solve", "examples/symmetric.toml").out
