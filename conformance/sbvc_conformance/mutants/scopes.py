"""The functions and definitions that take faults, and the parts of them that are left alone."""

import ast
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from sbvc.video import picture
from sbvc_conformance import decoding_path
from sbvc_conformance.mutants.operators import Site, callee

#: The decoder takes the sizes of planes and some limits from outside its own folders.
_FORMAT_FUNCTIONS = ("VideoFormat.plane_shifts", "VideoFormat.plane_shapes", "VideoFormat.halved")
#: For each call that reports, its first argument that is only text or a position.
_REPORTS = {"require": 2, "StreamError": 1, "Damage": 1, "observe": 0, "_error": 1}


@dataclass(frozen=True)
class Scope:
    """A function, or a definition in a module or class. `name` is its qualified name."""

    module: str
    name: str
    node: ast.FunctionDef | ast.Assign | ast.AnnAssign

    @property
    def title(self) -> str:
        return f"{self.module.removeprefix('sbvc.')}:{self.name}"

    @property
    def is_function(self) -> bool:
        return isinstance(self.node, ast.FunctionDef)


def source_files() -> dict[str, Path]:
    return {**decoding_path.source_files(), picture.__name__: Path(picture.__file__)}


def scopes_in(module: str, tree: ast.Module | ast.ClassDef, prefix: str = "") -> Iterator[Scope]:
    """The functions on the decoding path, and every definition."""
    for node in tree.body:
        match node:
            case ast.ClassDef(name):
                yield from scopes_in(module, node, f"{prefix}{name}.")
            case ast.FunctionDef(name):
                name = prefix + name
                if decoding_path.is_on_path(module, name) or name in _FORMAT_FUNCTIONS:
                    yield Scope(module, name, node)
            case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name), value=ast.expr()):
                yield Scope(module, prefix + name, node)


def own_lines(statement: ast.stmt) -> range:
    """The lines of a statement, without those of the statements inside it."""
    body = getattr(statement, "body", None)
    last = body[0].lineno - 1 if body else statement.end_lineno or 0
    return range(statement.lineno, max(last, statement.lineno) + 1)


def sites_in(scope: Scope, exempt: Collection[str]) -> Iterator[tuple[Site, ast.stmt]]:
    """Each node that may take a fault, with its statement. `exempt` names variables."""

    def below(parent: ast.AST, statement: ast.stmt) -> Iterator[tuple[Site, ast.stmt]]:
        for node in _children(parent):
            if _is_left_alone(node, exempt):
                continue
            owner = node if isinstance(node, ast.stmt) else statement
            if isinstance(node, ast.expr | ast.stmt):
                yield Site(scope.module, node, parent), owner
            yield from below(node, owner)

    return below(scope.node, scope.node)


def assigned_names(node: ast.AST) -> set[str]:
    """The variables and attributes that a statement assigns to."""
    match node:
        case ast.Assign(targets):
            parts = [part for each in targets for part in getattr(each, "elts", [each])]
        case ast.AnnAssign(target) | ast.AugAssign(target):
            parts = [target]
        case _:
            parts = []
    return {getattr(part, "attr", getattr(part, "id", "")) for part in parts}


def _children(node: ast.AST) -> list[ast.AST]:
    """Without annotations, decorators, and the text and positions in reports."""
    match node:
        case ast.FunctionDef():
            return [*node.args.defaults, *node.body]
        case ast.AnnAssign():
            return [node.value] if node.value else []
        case ast.Raise() | ast.JoinedStr() | ast.UnaryOp(ast.USub(), ast.Constant()):
            return []
        case ast.Call() if callee(node) in _REPORTS:
            return [*node.args[: _REPORTS[callee(node)]]]
    return list(ast.iter_child_nodes(node))


def _is_left_alone(node: ast.AST, exempt: Collection[str]) -> bool:
    """Whether it only sets exempt variables, or turns down a request with InputError."""
    if isinstance(node, ast.If):
        return all(_is_left_alone(each, exempt) for each in node.body + node.orelse)
    if isinstance(node, ast.Raise):
        return node.exc is not None and callee(node.exc) == "InputError"
    names = assigned_names(node)
    return bool(names) and all(name in exempt for name in names)
