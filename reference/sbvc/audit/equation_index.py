"""Annex D, which is also where an installed package, having no tests, finds its equations."""

import re
from textwrap import fill

from sbvc.audit.equations import Equation

FILE_NAME = "D-equations.md"

_HEAD = """\
# Annex D: Equation index (informative)

`sbvc equations --write-index` generates this page from the marks in the reference codec and its
tests, and from the clauses that each vector was measured to reach. The keys are those of
[annex B](B-sources.md). AVC and RATE do not number their equations, which are counted here in
their order.

## D.1 Equations

| Id | Subject | Clause | Function |
|---|---|---|---|
"""
_LISTS = {"Other functions": "other_functions", "Tests": "tests", "Vectors": "vectors"}


def index_text(equations: list[Equation]) -> str:
    text = _HEAD
    for each in equations:
        function = f"`{each.function}`" if each.function else ""
        text += f"| {each.id} | {each.title} | {each.clause or ''} | {function} |\n"
    text += "\n## D.2 Tests and vectors\n"
    for each in equations:
        items = [_item(label, getattr(each, key)) for label, key in _LISTS.items()]
        if any(items):
            text += f"\n### {each.id}\n\n{''.join(items)}"
    return text


def _item(label: str, names: list[str]) -> str:
    line = f"- {label}: {', '.join(f'`{name}`' for name in names)}"
    wrapped = fill(
        line, 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    return wrapped + "\n" if names else ""


def read_index(text: str) -> list[Equation]:
    """The equations that `index_text` was given."""
    table, *sections = text.split("\n### ")
    lists = {
        (section.split()[0], item.partition(":")[0]): re.findall("`(.*?)`", item)
        for section in sections
        for item in section.split("\n- ")[1:]
    }
    rows = re.findall(r"^\| (\w+-\S+) \| (.*) \| (.*) \| `?(.*?)`? \|$", table, re.MULTILINE)
    return [
        Equation(
            key,
            title,
            clause or None,
            function or None,
            *(lists.get((key, label), []) for label in _LISTS),
        )
        for key, title, clause, function in rows
    ]
