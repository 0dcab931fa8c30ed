"""A program that reads the JSON of format 1 finds every key of it, with a value of the same type."""

import json

import pytest

from tests.paths import SAMPLES


def assert_extends(new, old):
    assert type(new) is type(old)
    if isinstance(old, dict):
        for key in old:
            assert_extends(new[key], old[key])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_extends(*pair)


@pytest.mark.parametrize(
    ("sample", "command", "text"),
    [
        ("result.json", "solve --witnesses", None),
        ("enclosure.json", "enclose", None),
        ("singular.json", "solve", 'A = [["[-1, 1]"]]\nb = [1]'),
    ],
)
def test_results_keep_the_keys_of_their_samples(sample, command, text, tiehull, problem):
    old = json.loads((SAMPLES / sample).read_text())
    new = json.loads(tiehull(*command.split(), problem(text) if text else "examples/symmetric.toml", "--json").out)
    assert_extends(new, old)
    assert (new["format"], new["status"]) == (old["format"], old["status"])
