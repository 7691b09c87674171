import re
from pathlib import Path

import pytest

import sbvc
from sbvc.cli.main import COMMANDS, SUBCOMMANDS

FOLDER = Path(__file__).parents[1]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in sorted(FOLDER.glob("*.md")))
FLAG = r"(?<![\w-])--[a-z][a-z0-9-]*"
EXAMPLES = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_examples_run_and_their_assertions_hold(example):
    assert "assert " in example
    exec(example, {})


def test_the_manual_names_the_whole_public_api():
    assert EXAMPLES
    assert [name for name in sbvc.__all__ if f"`{name}`" not in MANUAL] == []


def test_the_manual_has_every_command_and_the_flags_that_they_take(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")  # Wrapping would break flags at their hyphens.
    commands = [(name, *sub.split()) for name in COMMANDS for sub in SUBCOMMANDS.get(name, [""])]
    assert [each for each in commands if not re.search(rf"[` ]{each[-1]}\b", MANUAL)] == []
    flags = {each: set(re.findall(FLAG, cli(*each, "--help").out)) for each in commands}
    written = set(re.findall(FLAG, MANUAL))
    fuzzer = {"--count", "--seed"}
    assert written - fuzzer <= set().union(*flags.values())
    for command in "encode", "decode", "extract", "trace":
        assert flags[(command,)] - written <= {"--output", "--quiet"}
