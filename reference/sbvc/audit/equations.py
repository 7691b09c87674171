"""Tying each equation of the sources to its clause, function, tests and vectors.

Marks are collected from the text of the files; nothing is imported.
"""

import ast
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sbvc.audit.source_equations import TITLES
from sbvc.errors import InputError

_PACKAGE = "reference/sbvc"
_TESTS = ("reference/tests", "conformance/tests")
_CLAUSE = re.compile(r"(\d+|[A-Z])(\.\d+)+")
_H264_CLAUSE = re.compile(rf"H\.264 {_CLAUSE.pattern}")


@dataclass(frozen=True)
class Equation:
    """`function` is None until the equation is built; `vectors` are those that reach its clause."""

    id: str
    title: str
    clause: str | None
    function: str | None
    other_functions: list[str]
    tests: list[str]
    vectors: list[str]


@dataclass(frozen=True)
class Marked:
    """A function or test, and the arguments of one of its marks."""

    name: str
    marks: tuple[str, ...]

    @property
    def clause(self) -> str | None:
        return next(filter(_CLAUSE.fullmatch, self.marks), None)


def _marked(node: ast.AST, mark: str, path: tuple[str, ...] = ()) -> Iterator[Marked]:
    """Each definition below `node` that is decorated with a call of `mark`."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef | ast.ClassDef):
            for call in child.decorator_list:
                if isinstance(call, ast.Call) and ast.unparse(call.func).split(".")[-1] == mark:
                    marks = tuple(ast.unparse(each).strip("'") for each in call.args)
                    yield Marked(".".join((*path, child.name)), marks)
            yield from _marked(child, mark, (*path, child.name))
        elif isinstance(child, ast.stmt):
            yield from _marked(child, mark, path)


def _marked_in(folder: Path, mark: str) -> Iterator[tuple[Path, Marked]]:
    for path in sorted(folder.rglob("*.py")):
        text = path.read_text(encoding="utf-8")
        if f"{mark}(" in text:
            try:
                tree = ast.parse(text)
            except SyntaxError as error:
                raise InputError(f"{path}: line {error.lineno}: {error.msg}") from error
            yield from ((path, each) for each in _marked(tree, mark))


def is_checkout(root: Path) -> bool:
    return (root / _PACKAGE).is_dir() and (root / _TESTS[0]).is_dir()


class Checkout:
    """The marks of the project's sources in the folder `root`."""

    def __init__(self, root: Path) -> None:
        self._root = root
        package = root / _PACKAGE
        self._functions = [
            Marked(
                ".".join((*path.relative_to(package.parent).with_suffix("").parts, each.name)),
                each.marks,
            )
            for path, each in _marked_in(package, "implements")
        ]
        self._tests = [
            Marked(
                f"{path.relative_to(root).as_posix()}::{each.name.replace('.', '::')}", each.marks
            )
            for folder in _TESTS
            for path, each in _marked_in(root / folder, "equation")
        ]

    def equations(self) -> list[Equation]:
        vectors = json.loads((self._root / "vectors/manifest.json").read_bytes())["vectors"]
        # A stream that must be rejected has no output in which a wrong equation would show.
        vectors = [each for each in vectors if each["family"] != "invalid"]
        equations = []
        for key, title in TITLES.items():
            functions = [each for each in self._functions if key in each.marks]
            # A function of a normative clause comes before one of an annex.
            functions.sort(key=lambda each: not (each.clause or "")[:1].isdigit())
            clause = functions[0].clause if functions else None
            first, *others = [each.name for each in functions] or [""]
            tests = [each.name for each in self._tests if key in each.marks]
            reaching = [each["name"] for each in vectors if clause in each["clauses"]]
            equations.append(Equation(key, title, clause, first or None, others, tests, reaching))
        return equations

    def problems(self) -> Iterator[str]:
        """What is wrong with the marks."""
        text = "\n".join(path.read_text("utf-8") for path in (self._root / "spec").glob("*.md"))
        clauses = set(filter(_CLAUSE.fullmatch, re.findall(r"^##+ (\S+) ", text, re.MULTILINE)))
        tested = {mark for test in self._tests for mark in test.marks}
        for function in self._functions:
            own = [mark for mark in function.marks if not _H264_CLAUSE.fullmatch(mark)]
            if function.clause is None and len(own) == len(function.marks):
                yield f"{function.name} names no clause"
            for mark in own:
                if mark not in clauses and mark not in TITLES:
                    yield f"{function.name} names {mark}, which is no clause and no equation"
                elif mark in TITLES and mark not in tested:
                    yield f'{mark} is built, but no test has @pytest.mark.equation("{mark}")'
        for test in self._tests:
            for mark in test.marks:
                if mark not in TITLES:
                    yield f"{test.name} names {mark}, which is no equation"
