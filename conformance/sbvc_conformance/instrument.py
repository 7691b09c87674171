"""A private copy of the decoder that notes which way each of its branches goes.

The modules are compiled again with a note at every branch. The imported `sbvc` is not touched.
"""

import ast
import builtins
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import Any, TypeVar

from sbvc_conformance.decoding_path import Function, file_of, functions_in, source_files

Item = TypeVar("Item")

#: Modules that are copied without counting, since they lead to the path or have watchers.
_WATCHED = (
    "sbvc.dispatch",
    "sbvc.avc.decoder.layer",
    "sbvc.avc.decoder.reconstruct",
    "sbvc.avc.tools.deblocking",
)


@dataclass(frozen=True)
class Branch:
    """One way on from a place in a function. The way "entered" has the function's `clauses`."""

    module: str
    function: str
    line: int
    column: int
    way: str
    clauses: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.module}:{self.line}:{self.column + 1} {self.function}: {self.way}"


class Check(str):
    """A requirement's number as the copy gives it to an error, with the place that names it."""

    site: Branch


def _clauses(node: ast.FunctionDef) -> tuple[str, ...]:
    calls = (each for each in node.decorator_list if isinstance(each, ast.Call))
    marks = (mark for call in calls if ast.unparse(call.func) == "implements" for mark in call.args)
    return tuple(mark for mark in map(ast.literal_eval, marks) if "-" not in mark)


def _refuses(node: ast.If) -> bool:
    """Whether this turns down the request: no sbvc stream, or an output that it cannot have."""
    last = node.body[-1]
    return isinstance(last, ast.Raise) and ast.unparse(last).startswith("raise InputError(")


def _call(name: str, *arguments: ast.expr | int | str) -> ast.Call:
    values = [each if isinstance(each, ast.expr) else ast.Constant(each) for each in arguments]
    return ast.Call(ast.Name(name, ast.Load()), values, [])


class _Notes(ast.NodeTransformer):
    """Puts the notes into one function, and lists in `copy` what they stand for."""

    def __init__(self, function: Function, copy: "Instrumented") -> None:
        self._function = function
        self._branches, self._refusals, self._checks = copy.branches, copy.refusals, copy.checks

    def _branch(self, at: ast.expr | ast.stmt | ast.ExceptHandler, way: str) -> Branch:
        clauses = _clauses(at) if isinstance(at, ast.FunctionDef) else ()
        function = self._function
        return Branch(function.module, function.name, at.lineno, at.col_offset, way, clauses)

    def _add(self, at: ast.expr | ast.stmt | ast.ExceptHandler, *ways: str) -> int:
        self._branches += (self._branch(at, way) for way in ways)
        return len(self._branches) - len(ways)

    def _noted(self, test: ast.expr) -> ast.expr:
        return _call("_note_test", self._add(test, "false", "true"), test)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        self.generic_visit(node)
        index = self._add(node, "entered")
        node.body.insert(0, ast.Expr(_call("_note_entry", index, _call("locals"))))
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if not (isinstance(node.value, str) and re.fullmatch(r"\w+-R\d+", node.value)):
            return node
        self._checks.append(Check(node.value))
        self._checks[-1].site = self._branch(node, node.value)
        return _call("_check", len(self._checks) - 1)

    def visit_If(self, node: ast.If) -> ast.AST:
        if not _refuses(node):
            return self._conditional(node)
        self._refusals.append(self._branch(node.test, "true"))
        node.orelse = [ast.Expr(_call("_note", self._add(node.test, "false")))] + [
            self.visit(each) for each in node.orelse
        ]
        return node

    def _conditional(self, node: ast.If | ast.IfExp | ast.While) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.test, ast.Constant):
            node.test = self._noted(node.test)
        return node

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        return self._conditional(node)

    def visit_While(self, node: ast.While) -> ast.AST:
        return self._conditional(node)

    def visit_comprehension(self, node: ast.comprehension) -> ast.AST:
        self.generic_visit(node)
        node.ifs = [self._noted(test) for test in node.ifs]
        return node

    def visit_For(self, node: ast.For) -> ast.AST:
        self.generic_visit(node)
        node.iter = _call("_note_loop", self._add(node, "exhausted", "looped"), node.iter)
        return node

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(_call("_note", self._add(node, "caught"))))
        return node

    def visit_match_case(self, node: ast.match_case) -> ast.AST:
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(_call("_note", self._add(node.body[0], "matched"))))
        return node


class Instrumented:
    """The copy. `taken` gathers indices into `branches`, and `strays` what ran off the path.

    `refusals` are the branches that raise InputError, which are about the request and not about
    decoding. A watcher, named "module:function", gets that function's arguments at each call.
    """

    def __init__(self) -> None:
        self.branches: list[Branch] = []
        self.refusals: list[Branch] = []
        self.checks: list[Check] = []
        self.taken: set[int] = set()
        self.strays: set[str] = set()
        self.watchers: dict[str, Callable[[dict[str, Any]], None]] = {}
        self._modules: dict[str, ModuleType] = {}
        self._code = {}
        for name, path in source_files().items():
            tree = ast.parse(path.read_bytes())
            for function in functions_in(name, tree):
                if function.on_path:
                    _Notes(function, self).visit(function.node)
                else:
                    note = _call("_note_stray", f"{name}:{function.name}")
                    function.node.body.insert(0, ast.Expr(note))
            self._code[name] = compile(ast.fix_missing_locations(tree), path, "exec")
        for name in _WATCHED:
            tree = ast.parse(file_of(name).read_bytes())
            for function in functions_in(name, tree):
                watch = _call("_watch", f"{name}:{function.name}", _call("locals"))
                function.node.body.insert(0, ast.Expr(watch))
            self._code[name] = compile(ast.fix_missing_locations(tree), file_of(name), "exec")
        # The copies must not add to the marks of the imported functions.
        marks = self._modules["sbvc.marks"] = ModuleType("sbvc.marks")
        vars(marks)["implements"] = lambda *_: lambda function: function

    def module(self, name: str) -> Any:
        """The copy of a module such as "sbvc.decoder.decode"."""
        if name not in self._modules:
            module = self._modules[name] = ModuleType(name)
            vars(module).update(
                __builtins__={**vars(builtins), "__import__": self._import},
                _check=self.checks.__getitem__,
                _note=self.taken.add,
                _note_stray=self.strays.add,
                _note_entry=self._note_entry,
                _watch=self._watch,
                _note_test=self._note_test,
                _note_loop=self._note_loop,
            )
            exec(self._code[name], vars(module))
        return self._modules[name]

    def reset(self) -> None:
        """Forget what was taken, and the cached results that would hide a second call."""
        self.taken.clear()
        self.strays.clear()
        for module in self._modules.values():
            for value in vars(module).values():
                if callable(value) and hasattr(value, "cache_clear"):
                    value.cache_clear()

    def _import(
        self, name: str, scope: Any = None, local: Any = None, names: Any = (), level: int = 0
    ) -> Any:
        if name in self._code or name in self._modules:
            return self.module(name)
        if inside := [each for each in names or () if f"{name}.{each}" in self._code]:
            package = ModuleType(name)
            vars(package).update({each: self.module(f"{name}.{each}") for each in inside})
            return package
        return __import__(name, scope, local, names, level)

    def _note_entry(self, index: int, arguments: dict[str, Any]) -> None:
        self.taken.add(index)
        branch = self.branches[index]
        if self.watchers:
            self._watch(f"{branch.module}:{branch.function}", arguments)

    def _watch(self, function: str, arguments: dict[str, Any]) -> None:
        if watcher := self.watchers.get(function):
            watcher(arguments)

    def _note_test(self, index: int, value: object) -> bool:
        holds = bool(value)
        self.taken.add(index + holds)
        return holds

    def _note_loop(self, index: int, items: Iterable[Item]) -> Iterator[Item]:
        for item in items:
            self.taken.add(index + 1)
            yield item
        self.taken.add(index)

    def clauses(self) -> list[str]:
        """The clauses whose functions have run since the last reset, in order."""
        found = {clause for index in self.taken for clause in self.branches[index].clauses}
        return sorted(found, key=lambda clause: [part.zfill(3) for part in clause.split(".")])
