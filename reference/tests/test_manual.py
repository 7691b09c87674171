import re
from pathlib import Path

import pytest

import sbvc

MANUAL = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_examples_run_and_their_assertions_hold(example):
    assert "assert " in example
    exec(example, {})


def test_the_manual_names_the_whole_public_api():
    assert EXAMPLES
    assert [name for name in sbvc.__all__ if f"`{name}`" not in MANUAL] == []
