"""Generating the faults of the whole decoding path from its syntax trees."""

import ast
import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from sbvc_conformance.mutants.operators import OPERATORS, Site
from sbvc_conformance.mutants.scopes import Scope, own_lines, scopes_in, sites_in, source_files

#: A definition with more faults in its constants than this keeps a seeded choice of so many.
TABLE_FAULTS = 32
#: The tokens that a description shows on each side of the change.
_CONTEXT = 6
_TOKEN = re.compile(r"\s*(?:\w+|[<>=!]=|<<|>>|\S)")
_DIGITS = re.compile(r"[\s0-9a-f]{8,}")

Line = tuple[str, int]


@dataclass(frozen=True)
class Fault:
    """`text` in the place of the bytes `span` of a module's source.

    `scope` ("tools.quantiser:scale") and `change` ("4 {* -> +} x") name it, whatever its line.
    It can act only in a decode that runs one of the lines `reached_by`.
    """

    scope: str
    change: str
    kind: str
    line: int
    span: tuple[int, int]
    text: str
    reached_by: frozenset[Line]
    #: The bytes of the function whose body holds the fault; None if it acts on import.
    function: tuple[int, int] | None

    @property
    def module(self) -> str:
        return f"sbvc.{self.scope.partition(':')[0]}"

    @property
    def path(self) -> list[str]:
        """The names that lead from the module to the scope."""
        return self.scope.partition(":")[2].split(".")

    @property
    def key(self) -> tuple[str, str]:
        return self.scope, self.change


def seeded_choice(faults: list[Fault], count: int, seed: int) -> list[Fault]:
    """`count` faults in their order. A change elsewhere in the decoder hardly moves the choice."""
    ranked = sorted(faults, key=lambda each: hashlib.sha256(f"{seed} {each.key}".encode()).digest())
    chosen = set(ranked[:count])
    return [fault for fault in faults if fault in chosen]


def generate(exempt: Collection[str]) -> list[Fault]:
    """Every fault. `exempt` has scopes ("module:name") and variables ("module:name.variable")."""
    sources = {module: _Source(path.read_bytes()) for module, path in source_files().items()}
    scopes = [
        scope
        for module, source in sources.items()
        for scope in scopes_in(module, source.tree)
        if scope.title not in exempt
    ]
    sites = {scope: list(sites_in(scope, _variables(scope, exempt))) for scope in scopes}
    uses = _uses(sites)
    faults = []
    for scope in scopes:
        reached_by = frozenset(uses[scope.name.partition(".")[0]])
        if scope.is_function or reached_by:
            found = _numbered(_faults_in(scope, sites[scope], sources[scope.module], reached_by))
            faults += found if scope.is_function else seeded_choice(found, TABLE_FAULTS, 0)
    return faults


class _Source:
    def __init__(self, text: bytes) -> None:
        self.text = text
        self.tree = ast.parse(text)
        self._starts = [0, *(match.end() for match in re.finditer(b"\n", text))]

    def span(self, node: ast.expr | ast.stmt) -> tuple[int, int]:
        end = self._starts[(node.end_lineno or 0) - 1] + (node.end_col_offset or 0)
        return self._starts[node.lineno - 1] + node.col_offset, end


def _variables(scope: Scope, exempt: Collection[str]) -> set[str]:
    """The exempt variables of a scope: its own, and those of its class and module."""
    pairs = (re.split(r"[.:](?=\w+$)", each) for each in exempt)
    return {name for owner, name in pairs if re.match(rf"{re.escape(owner)}\b", scope.title)}


def _uses(sites: dict[Scope, list[tuple[Site, ast.stmt]]]) -> dict[str, set[Line]]:
    """For each name, the lines of functions that use it, themselves or through definitions."""
    uses: dict[str, set[Line]] = defaultdict(set)
    needs: set[tuple[str, str]] = set()
    for scope, found in sites.items():
        for site, statement in found:
            if isinstance(site.node, ast.Name | ast.Attribute):
                name = site.node.id if isinstance(site.node, ast.Name) else site.node.attr
                if scope.is_function:
                    uses[name] |= _lines(scope, statement)
                else:
                    needs.add((scope.name.partition(".")[0], name))
    while behind := [(user, name) for user, name in needs if not uses[user] <= uses[name]]:
        for user, name in behind:
            uses[name] |= uses[user]
    return uses


def _lines(scope: Scope, statement: ast.stmt) -> frozenset[Line]:
    """Where a statement runs. The defaults of a function count as part of its whole body."""
    is_header = statement is scope.node
    lines = range(statement.lineno, (statement.end_lineno or 0) + 1)
    return frozenset(
        (scope.module, line) for line in (lines if is_header else own_lines(statement))
    )


def _faults_in(
    scope: Scope, sites: list[tuple[Site, ast.stmt]], source: _Source, uses: frozenset[Line]
) -> Iterator[Fault]:
    for site, statement in sites:
        node, span = site.node, source.span(site.node)
        reached_by = _lines(scope, statement) if scope.is_function else uses
        function = None if statement is scope.node else source.span(scope.node)
        changes = [
            (kind, _describe(site, text), text if isinstance(node, ast.stmt) else f"({text})")
            for kind, operator in OPERATORS.items()
            for text in operator(site)
        ]
        for kind, change, text in [*changes, *_table_entries(node)]:
            yield Fault(scope.title, change, kind, node.lineno, span, text, reached_by, function)


def _table_entries(node: ast.AST) -> Iterator[tuple[str, str, str]]:
    """A table written as text has decimal numbers, or else hexadecimal digits with no gaps."""
    table = node.value if isinstance(node, ast.Constant) else None
    if isinstance(table, str) and _DIGITS.fullmatch(table):
        entries = table.split() if " " in table else list(table)
        base, style, gap = (10, "d", " ") if " " in table else (16, "x", "")
        for index, entry in enumerate(entries):
            wrong = format(int(entry, base) - 1, style)
            text = gap.join(["", *entries[:index], wrong, *entries[index + 1 :], ""])
            change = f"entry {index} of '{gap.join(entries[:8])}...': {{{entry} -> {wrong}}}"
            yield "constant", change, repr(text)


def _describe(site: Site, text: str) -> str:
    """The change in braces, between a few tokens of the expression around it."""
    node, parent = site.node, site.parent
    before = after = ""
    if isinstance(node, ast.expr) and not isinstance(getattr(parent, "body", None), list):
        before, _, after = ast.unparse(_with_hole(parent, node)).partition("HOLE")
    old, new = _TOKEN.findall(ast.unparse(node)), _TOKEN.findall(text)
    differing = [index for index, (a, b) in enumerate(zip(old, new, strict=False)) if a != b]
    if len(old) == len(new) and len(differing) == 1:
        index = differing[0]
        before, after = before + "".join(old[:index]), "".join(old[index + 1 :]) + after
        old, new = [old[index]], [new[index]]
    left, right = "".join(_TOKEN.findall(before)[-_CONTEXT:]), _start(after, _CONTEXT)
    was, now = (_start("".join(each), 3 * _CONTEXT) for each in (old, new))
    return f"{left} {{{was} -> {now}}} {right}".strip()


def _start(text: str, tokens: int) -> str:
    return "".join(_TOKEN.findall(text)[:tokens]).strip()


def _with_hole(parent: ast.AST, node: ast.AST) -> ast.AST:
    def swapped(value: object) -> object:
        if isinstance(value, list):
            return [swapped(each) for each in value]
        return ast.Name("HOLE") if value is node else value

    fields = {name: swapped(value) for name, value in ast.iter_fields(parent)}
    return ast.copy_location(type(parent)(**fields), parent)


def _numbered(faults: Iterator[Fault]) -> list[Fault]:
    """Tell apart the faults of a scope that read alike: the second ends in "#2"."""
    seen: Counter[str] = Counter()
    numbered = []
    for fault in faults:
        seen[fault.change] += 1
        count = seen[fault.change]
        numbered.append(replace(fault, change=f"{fault.change} #{count}") if count > 1 else fault)
    return numbered
