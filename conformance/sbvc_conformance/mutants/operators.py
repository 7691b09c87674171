"""The kinds of fault. An operator gives the texts that may stand in the place of one node."""

import ast
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

#: Where samples are computed, and with them rounding and word widths matter.
_ARITHMETIC = ("sbvc.tools.", "sbvc.decoder.")
_REQUIREMENT = re.compile(r"\d+-R\d+")
_FLIPPED: dict[type[ast.cmpop], tuple[type[ast.cmpop], ...]] = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
}
_SWAPPED: dict[type[ast.operator], type[ast.operator]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
}


@dataclass(frozen=True)
class Site:
    """A node of `module`, with the node that holds it."""

    module: str
    node: ast.expr | ast.stmt
    parent: ast.AST


def callee(node: ast.AST) -> str:
    """The last name of what a call calls; "" for any other node."""
    function = node.func if isinstance(node, ast.Call) else None
    return str(getattr(function, "attr", getattr(function, "id", "")))


def integer(node: ast.AST) -> int | None:
    """The value of an integer literal, with its sign."""
    match node:
        case ast.Constant(int(value)) if not isinstance(value, bool):
            return value
        case ast.UnaryOp(ast.USub(), ast.Constant(int(value))):
            return -value
    return None


def _constant(site: Site) -> Iterator[str]:
    """One more; also one less, unless the constant is an index, an entry or an array's layout.

    A truth value is negated, unless it is an option passed by keyword.
    """
    value, parent = integer(site.node), site.parent
    if value is not None:
        yield str(value + 1)
        is_layout = isinstance(
            parent, ast.Subscript | ast.Slice | ast.Tuple | ast.List | ast.keyword
        )
        if not is_layout and callee(parent) not in ("reshape", "swapaxes", "transpose"):
            yield str(value - 1)
    match site.node:
        case ast.Constant(bool(truth)) if not isinstance(parent, ast.keyword):
            yield str(not truth)


def _operator(site: Site) -> Iterator[str]:
    match site.node:
        case ast.BinOp(left, op, right) if type(op) in _SWAPPED:
            yield ast.unparse(ast.BinOp(left, _SWAPPED[type(op)](), right))
        case ast.AugAssign(target, op, value) if type(op) in _SWAPPED:
            yield ast.unparse(ast.AugAssign(target, _SWAPPED[type(op)](), value))
        case ast.UnaryOp(ast.USub() | ast.Invert(), operand) if integer(site.node) is None:
            yield ast.unparse(operand)


def _rounding(site: Site) -> Iterator[str]:
    match site.node:
        case ast.Call(ast.Name("round_shift"), [values, shift]):
            operands = f"{ast.unparse(values)}, {ast.unparse(shift)}"
            yield from (f"{way}({operands})" for way in ("_floor", "_half_down", "_half_away"))
        case ast.BinOp(left, ast.RShift(), right) if site.module.startswith(_ARITHMETIC):
            yield f"_nearest({ast.unparse(left)}, {ast.unparse(right)})"
            yield f"_towards_zero({ast.unparse(left)}, {ast.unparse(right)})"


def _clip(site: Site) -> Iterator[str]:
    match callee(site.node), site.node:
        case "clip", ast.Call(ast.Attribute(values), [_, _]):
            yield ast.unparse(values)
        case "clip" | "abs" | "wrap", ast.Call(args=[*_, values]):
            yield ast.unparse(values)
        case "min" | "max" | "minimum" | "maximum", ast.Call(args=[first, second]):
            yield from map(ast.unparse, (first, second))


def _comparison(site: Site) -> Iterator[str]:
    match site.node:
        case ast.Compare(left, ops, comparators):
            for index, op in enumerate(ops):
                for flipped in _FLIPPED.get(type(op), ()):
                    changed = [*ops[:index], flipped(), *ops[index + 1 :]]
                    yield ast.unparse(ast.Compare(left, changed, comparators))


def _condition(site: Site) -> Iterator[str]:
    """Leave out one of several conditions."""
    match site.node:
        case ast.BoolOp(op, values):
            for index in range(len(values)):
                rest = [*values[:index], *values[index + 1 :]]
                yield ast.unparse(ast.BoolOp(op, rest) if rest[1:] else rest[0])
        case ast.BinOp(left, ast.BitAnd() | ast.BitOr(), right):
            if isinstance(left, ast.Compare) or isinstance(right, ast.Compare):
                yield from map(ast.unparse, (left, right))


def _width(site: Site) -> Iterator[str]:
    """A narrower type, or a value wrapped to 16 bits on its way into a shift or a clip."""
    node, parent = site.node, site.parent
    if not site.module.startswith(_ARITHMETIC) or not isinstance(node, ast.expr):
        return
    if isinstance(node, ast.Attribute) and node.attr in ("int32", "int64"):
        yield "np.int16"
    match parent:
        case (
            ast.Call(ast.Name("round_shift"), [values, _])
            | ast.Call(ast.Name("clip") | ast.Attribute(attr="clip"), [values] | [_, _, values])
            | ast.BinOp(ast.BinOp(op=ast.Mult()) as values, ast.RShift())
        ) if values is node:
            yield f"_int16({ast.unparse(node)})"


def _check(site: Site) -> Iterator[str]:
    """Leave out a statement that raises, or that checks a requirement."""
    node = site.node
    names_requirement = any(
        isinstance(each, ast.Constant) and _REQUIREMENT.fullmatch(str(each.value))
        for each in ast.walk(node)
    )
    is_check = isinstance(node, ast.Expr) and (names_requirement or callee(node.value) == "finish")
    if is_check or isinstance(node, ast.Raise):
        yield "pass"


OPERATORS: dict[str, Callable[[Site], Iterator[str]]] = {
    "constant": _constant,
    "operator": _operator,
    "rounding": _rounding,
    "clip": _clip,
    "comparison": _comparison,
    "condition": _condition,
    "16-bit": _width,
    "check": _check,
}
