import json
import os
import shlex
import subprocess
import sys

import pytest

from tests.paths import ROOT

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a shell and a full device")


@pytest.fixture
def shell(tmp_path):
    """Runs a command line in a shell, beside the table t.csv."""
    (tmp_path / "t.csv").write_text("α,b\n2,1\n", encoding="utf-8")
    command = shlex.join([sys.executable, "-c", "import sys, tiehull.cli; sys.exit(tiehull.cli.main())"])

    def run(line, **variables):
        environment = {**os.environ, "PYTHONPATH": str(ROOT), **variables}
        return subprocess.run(f"{command} {line}", shell=True, cwd=tmp_path, env=environment, capture_output=True)

    return run


@pytest.mark.parametrize(("target", "cause"), [("> /dev/full", "no space left on device"), (">&-", "it is closed")])
def test_output_that_cannot_be_written_is_one_message(shell, target, cause):
    done = shell(f"--help {target}")
    assert (done.returncode, done.stderr.decode()) == (2, f"tiehull: standard output cannot be written: {cause}\n")


def test_the_file_is_written_though_the_table_is_lost(shell, tmp_path):
    assert shell("enclose t.csv --csv out.csv > /dev/full", PYTHONUNBUFFERED="1").returncode == 2
    assert "α" in (tmp_path / "out.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("target", ["2>&-", "2> /dev/full"])
def test_a_lost_message_stays_out_of_the_output(shell, target):
    done = shell(f"solve absent.toml {target}")
    assert (done.returncode, done.stdout) == (2, b"")


def test_a_result_needs_no_standard_error(shell):
    done = shell("solve t.csv --json 2>&-")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "optimal")


def test_csv_is_utf8_in_any_locale(shell):
    assert shell("enclose t.csv --csv", PYTHONIOENCODING="cp1252").stdout.decode().splitlines()[1].startswith("α,")
