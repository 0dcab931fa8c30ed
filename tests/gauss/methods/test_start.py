"""Iterations from a user's box."""

import functools
import random

import numpy as np
import pytest

import pps
from affine import InputError, Interval
from gauss import System, enclose
from gauss.methods.registry import ITERATIVE
from tests.oracle import KINDS, eliminate, holds, promising_points, random_case

every_iteration = pytest.mark.parametrize("method", ITERATIVE)
SYSTEM = System([[4, "[-1, 1]"], ["[-1, 1]", 4]], [6, 6], ties="symmetric")


@functools.cache
def judged(kind, seed):
    case = random_case(kind, seed)
    return case, [eliminate(case.at(point)) for point in promising_points(case, rounds=2)]


@every_iteration
def test_no_solution_inside_is_lost_and_none_outside_unless_it_says_so(method):
    rng, seen = random.Random(0), set()
    for kind in KINDS:
        for seed in range(300, 306 if method == "contractor" else 312):
            case, answers = judged(kind, seed)
            solutions = [x for _, x in answers if x]
            centre = rng.choice(solutions or [[0] * len(case.rows)])
            size, shift = rng.choice([0.01, 1, 100]), rng.choice([0, 0, 0, 2])
            start = [Interval(c) + size * Interval(shift - rng.random(), shift + rng.random()) for c in centre]
            result = enclose(case.system(), method, start=start, precondition=rng.random() < 0.5)
            seen.add((result.status, result.partial))
            assert result.partial or all(determinant * answers[0][0] > 0 for determinant, _ in answers)
            for x in solutions:
                if not result.partial or all(map(holds, start, x)):
                    assert all(map(holds, result.outer, x))
    assert seen == {("enclosed", True), ("enclosed", False), ("empty", True)}


@every_iteration
@pytest.mark.parametrize(
    "start", ["[0, 3]", Interval(0, 3), (0, 3), ["[0, 3]"], [(0, 3), "[0, inf]"], np.array([[0, 3]] * 2)]
)
def test_ways_to_write_a_box_that_holds_everything(method, start):
    result = enclose(SYSTEM, method, start=start)
    assert (result.status, result.partial) == ("enclosed", False)
    assert "partial" not in result.to_dict()
    assert all("[1.2, 2]" in side for side in result.outer)


@every_iteration
def test_a_box_that_cuts_the_solutions_is_reported(method):
    assert enclose(SYSTEM, method, start="[0, 1.5]").to_dict()["partial"] is True
    assert enclose(SYSTEM, method, start="[5, inf]").status == "empty"


def test_a_result_strictly_inside_the_box_shows_that_it_holds_everything():
    system = System([[3, "[1, 2]"], ["[1, 2]", 3]], ["[10, 10.5]"] * 2, ties="symmetric")
    assert enclose(system)[0] not in Interval("[1.79, 2.73]")
    assert not enclose(system, "contractor", start="[1.79, 2.73]").partial


def test_a_singular_family_stays_partial():
    system = System([[1, 0, 0], [0, 1, 0], [1, 1, "p - 0.5"]], [0, 0, 0], parameters={"p": "[0, 1]"})
    assert enclose(system, "contractor", start="[-1, 1]").partial


@every_iteration
def test_outputs_need_no_start(method):
    system = System([[4, "[-1, 1]"], ["[-1, 1]", 4]], [6, 6], outputs={"total": "x1 + x2"})
    assert "[2.4, 4]" in enclose(system, method, start=["[0, 3]", "[0, 4]"])["total"] in Interval(0, 7)


def test_the_search_takes_no_partial_result_for_a_proof():
    result = pps.hull(SYSTEM, basic=lambda part: enclose(part, "gauss-seidel", start="[1.5, 3]"), time_limit=0.3)
    assert all("[1.2, 2]" in side for side in result.outer)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "hbr", "start": "[0, 1]"}, "start: the method hbr takes none"),
        ({"start": ["[0, 1]"] * 3}, "start: 3 intervals for 2 unknowns"),
        ({"start": []}, "start: 0 intervals"),
        ({"start": "[3, 0]"}, "start: .*lower end"),
        ({"start": "wide"}, "start: "),
        ({"start": [(0, 1, 2), (0, 1)]}, "start: .*two numbers"),
        ({"start": {"x1": 1}}, "start: "),
        ({"start": Interval.empty()}, "start: the interval is empty"),
        ({"rules": "S1"}, "rules: only the method contractor"),
        ({"method": "contractor", "rules": "S1,S6"}, 'rules: unknown rule "S6"'),
        ({"precondition": "yes"}, "precondition: must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        enclose(SYSTEM, **{"method": "krawczyk", **options})


@pytest.mark.parametrize("start", [(0, "3.5"), ("0", 3.5), ["0", "7/2"], ("-inf", "3.5"), np.array(["0", "3.5"])])
def test_two_numbers_are_one_interval_however_they_are_written(start):
    result = enclose(System([[2, 0], [0, 1]], [2, 1]), "krawczyk", start=start)
    assert result.status == "enclosed"
    assert all(1 in side for side in result.outer)
