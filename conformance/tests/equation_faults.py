"""Mutants of the functions that realise the sources' equations, and of the helpers they call."""

import ast
import inspect
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from importlib import import_module
from types import CodeType

from sbvc_conformance.mutants import arithmetic
from sbvc_conformance.mutants.operators import OPERATORS, Site
from sbvc_conformance.mutants.scopes import Scope, sites_in

_SWAPPED = {ast.Mult: ast.Add, ast.Div: ast.Mult, ast.Pow: ast.Mult, ast.FloorDiv: ast.Mult}
_PAIRS = [("argmin", "argmax"), ("min", "max"), ("all", "any"), ("log2", "log"), ("rint", "floor")]
_OPPOSITES = dict(_PAIRS) | {"solve": "matmul"} | {second: first for first, second in _PAIRS}


def _algebra(site):
    """Slips in copying a formula, which the integer decoder's operators do not make."""
    match site.node:
        case ast.BinOp(left, ast.Mult() | ast.Div() | ast.Pow() | ast.FloorDiv() as op, right):
            yield ast.unparse(ast.BinOp(left, _SWAPPED[type(op)](), right))
            yield from map(ast.unparse, (left, right))
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            yield from map(ast.unparse, (left, right))
        case ast.BinOp(left, ast.MatMult(), right) if ast.dump(left) != ast.dump(right):
            yield ast.unparse(ast.BinOp(right, ast.MatMult(), left))
        case ast.UnaryOp(ast.Not(), operand) | ast.Attribute(operand, "T"):
            yield ast.unparse(operand)
        case ast.Call(ast.Attribute(value, "alternated" | "conj" | "expanded" | "decimated")):
            yield ast.unparse(value)
        case ast.Subscript(value, ast.Slice(None, None, ast.UnaryOp())):
            yield ast.unparse(value)
        case ast.Call(ast.Name("matrix"), [ast.GeneratorExp()]):
            yield f"{ast.unparse(site.node)}.T"
        case ast.Attribute(value, name) if name in _OPPOSITES:
            yield ast.unparse(ast.Attribute(value, _OPPOSITES[name]))
        case ast.Name(name) if name in _OPPOSITES:
            yield _OPPOSITES[name]
        case ast.Constant(float(value) | complex(value)):
            yield repr(2 * value + 1)


def _argument(site, function):
    """Take the function's next argument in the place of one."""
    names = [each.arg for each in function.args.args if each.arg not in ("self", "cls")]
    match site.node:
        case ast.Name(name, ast.Load()) if name in names and names[1:]:
            yield names[(names.index(name) + 1) % len(names)]


@dataclass(frozen=True, eq=False)
class Mutant:
    """`text` in the place of a site. `change` names it within its function, whatever its line."""

    scope: Scope
    site: Site
    text: str
    change: str

    def inject(self):
        """For good: call this in a forked process."""
        old, parent, new = self.site.node, self.site.parent, ast.parse(self.text).body[0]
        new = new if isinstance(old, ast.stmt) else new.value
        if old in self.scope.node.args.defaults:
            parent = self.scope.node.args
        for name, value in ast.iter_fields(parent):
            if isinstance(value, list):
                setattr(parent, name, [new if each is old else each for each in value])
            elif value is old:
                setattr(parent, name, new)
        module, path = import_module(self.scope.module), self.scope.name.split(".")
        code = compile(ast.unparse(_tree(self.scope.module)), self.scope.module, "exec")
        vars(module).update(arithmetic.FUNCTIONS)
        function = reduce(inspect.getattr_static, path, module)
        if isinstance(function, property | cached_property):
            function = function.fget if isinstance(function, property) else function.func
        function, defaults = inspect.unwrap(function), self.scope.node.args.defaults
        function.__code__ = reduce(_code_named, path, code)
        function.__defaults__ = tuple(eval(ast.unparse(each), vars(module)) for each in defaults)


def _code_named(outer, name):
    return next(c for c in outer.co_consts if isinstance(c, CodeType) and c.co_name == name)


@cache
def _tree(module):
    return ast.parse(inspect.getsource(import_module(module)))


def _functions(module):
    for node in _tree(module).body:
        owner, members = (
            (f"{node.name}.", node.body) if isinstance(node, ast.ClassDef) else ("", [node])
        )
        for each in members:
            if isinstance(each, ast.FunctionDef):
                yield Scope(module, owner + each.name, each)


def _scopes_of(function):
    """A function by its dotted name, then the unmarked functions of its module that it uses."""
    parts = function.split(".")
    split = -2 if parts[-2][0].isupper() else -1
    known = {scope.name: scope for scope in _functions(".".join(parts[:split]))}
    found = [known.pop(".".join(parts[split:]))]
    for scope in found:
        for node in ast.walk(scope.node):
            if isinstance(node, ast.Name | ast.Attribute):
                name = ast.unparse(node).replace("self.", scope.name.partition(".")[0] + ".")
                if name in known and "@implements" not in ast.unparse(known[name].node):
                    found.append(known.pop(name))
    return found


@cache
def _mutants_of(scope):
    mutants, seen = [], Counter()
    for site, _ in sites_in(scope, ()):
        texts = [text for each in (*OPERATORS.values(), _algebra) for text in each(site)]
        for text in dict.fromkeys([*texts, *_argument(site, scope.node)]):
            change = f"{ast.unparse(site.node)} -> {text}"
            seen[change] += 1
            number = f" #{seen[change]}" if seen[change] > 1 else ""
            mutants.append(Mutant(scope, site, text, change + number))
    return mutants


def mutants_for(equation):
    functions = [equation.function, *equation.other_functions]
    scopes = dict.fromkeys(scope for function in functions for scope in _scopes_of(function))
    return [mutant for scope in scopes for mutant in _mutants_of(scope)]
