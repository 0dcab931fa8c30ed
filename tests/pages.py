"""Reads and runs the code blocks of a page of Markdown."""

import re
import shlex
import shutil
from pathlib import Path

from tests.paths import EXAMPLES
from tiehull import System
from tiehull.cli import main

BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
SAMPLE = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def run_page(text, folder, monkeypatch, capsys):
    """Run the blocks in order, beside a copy of the examples. Yield (command, shown, printed) for each command."""
    shutil.copytree(EXAMPLES, folder / "examples")
    monkeypatch.chdir(folder)
    namespace = {"__name__": "manual"}
    for language, block in BLOCK.findall(text):
        if language == "python":
            exec(compile(block, "a block of the page", "exec"), namespace)
        elif language == "toml":
            Path("block.toml").write_text(block, encoding="utf-8")
            assert min(System.load("block.toml").shape) > 0
        elif language == "console":
            for command, shown in SAMPLE.findall(block):
                yield command, shown, output_of(command, capsys)


def output_of(command, capsys):
    program, *words = shlex.split(command, comments=True)
    assert program == "tiehull"
    if words[0] in ("solve", "lstsq", "fit", "check") and "--workers" not in words:
        words += ["--workers", "1"]  # with threads, the last digits depend on which of them finds a witness first
    capsys.readouterr()
    code = re.search(r"# exits with (\d)$", command)
    assert main(words) == (int(code[1]) if code else 0), command
    return capsys.readouterr().out
