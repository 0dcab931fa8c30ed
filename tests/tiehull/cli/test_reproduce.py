"""A quick part of each paper. `tiehull reproduce` itself is the whole check."""

import json

from tests.paths import SAMPLES
from tiehull.reproduce import akhmerov, hladik, shary_moradi, shary_pps, shary_pss
from tiehull.reproduce.figures import Figure, Part

SAMPLE = SAMPLES / "reproduction.json"


def verdicts(parts):
    return [figure.verdict for part in parts for figure in part.figures if figure.verdict]


def keys(document):
    paper = document["papers"][0]
    return {*document, *paper, *paper["parts"][0], *paper["parts"][0]["figures"][0]}


def test_one_paper_as_json(tiehull):
    run = tiehull("reproduce", "shary-pss", "--json")
    document = json.loads(run.out)
    figures = document["papers"][0]["parts"][0]["figures"]
    assert (run.code, document["unexplained"]) == (0, 0)
    assert [figure["verdict"] for figure in figures] == ["agrees", "agrees", None, None]
    assert figures[-1]["exact"] == "[-4, 4]"
    assert keys(json.loads(SAMPLE.read_text())) <= keys(document)


def test_only_an_unexplained_difference_fails(tiehull, monkeypatch):
    figures = [Figure("a", "1", "2", "differs", "sqrt(2) + " * 9, "A misprint.")]
    monkeypatch.setattr(shary_pss, "parts", lambda full: [Part("Example", figures)])
    run = tiehull("reproduce", "shary-pss")
    assert run.code == 0
    assert "differs (1)   (2)\n\n(1) A misprint.\n(2) sqrt(2)" in run.out
    figures.append(Figure("b", "1", "2", "differs"))
    run = tiehull("reproduce", "shary-pss")
    assert run.code == 1
    assert "Differs: 2, of which 1 unexplained" in run.out


def test_an_unknown_paper(tiehull):
    run = tiehull("reproduce", "hladík")
    assert run.code == 2
    assert 'did you mean "hladik"' in run.err


def test_sharys_set_up():
    assert verdicts([shary_pps._numerical_example()]) == ["tighter"] * 2 + ["agrees"] * 2


def test_the_slopes_explain_only_a_small_loss_to_akhmerov():
    published = ["[-0.8536, 0.3693]", "[-0.2, 0.7831]", "[-0.6104, 0.7370]", "[0.1672, 0.9932]"]  # x2 is too narrow
    figures = list(akhmerov._eliminated("skew", akhmerov._mirrored("skew"), published, "1e-4"))
    assert [figure.unexplained for figure in figures] == [False, True, False, False]


def test_a_row_of_akhmerovs_table():
    *shares, ratio = akhmerov._random_test(*akhmerov.TABLE_2[0][:-1], 100)
    assert [figure.verdict for figure in shares] == ["agrees"] * 3
    assert float(ratio.ours.split(",")[0]) > 1


def test_hladiks_misprint_and_a_row_of_his_tables(monkeypatch):
    monkeypatch.setattr(hladik, "TABLES", {5: {1.0: hladik.TABLES[5][1.0]}})
    monkeypatch.setitem(hladik.RUNS, 5, (100, 5))
    behnke, table = hladik._behnke(), list(hladik._tables(full=False))
    misprint = next(figure for figure in behnke.figures if figure.name == "hull, x2")
    assert (misprint.verdict, misprint.exact) == ("differs", "[9/5, 43/16]")
    assert not any(figure.unexplained for figure in behnke.figures)
    assert verdicts(table) == ["agrees"] * 2


def test_shary_and_moradis_hull_and_rank_tests():
    assert verdicts([shary_moradi._wide()]) == ["agrees"] * 6
