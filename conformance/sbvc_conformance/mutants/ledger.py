"""The list of what is exempt from faults, and of the faults that no vector can catch."""

import ast
import tomllib
from dataclasses import dataclass
from pathlib import Path

from sbvc_conformance.mutants.faults import Fault
from sbvc_conformance.mutants.scopes import assigned_names, scopes_in, source_files

PATH = Path(__file__).with_name("equivalents.toml")


@dataclass(frozen=True)
class Ledger:
    """Reasons, by exempt name and by the key of an equivalent fault."""

    exempt: dict[str, str]
    equivalent: dict[tuple[str, str], str]

    def stale_entries(self, faults: list[Fault]) -> list[str]:
        """The entries that name nothing in the decoder; `faults` are all of its faults."""
        keys, names = {fault.key for fault in faults}, _names()
        return [name for name in self.exempt if name not in names] + [
            " ".join(key) for key in self.equivalent if key not in keys
        ]


def load() -> Ledger:
    entries = tomllib.loads(PATH.read_text(encoding="utf-8"))
    return Ledger(
        {name: entry["reason"] for entry in entries["exempt"] for name in entry["names"]},
        {
            (entry["in"], change): entry["reason"]
            for entry in entries["equivalent"]
            for change in entry["faults"]
        },
    )


def _names() -> set[str]:
    """Each scope, and each variable as a member of its function, its class and its module."""
    names = set()
    for module, path in source_files().items():
        for scope in scopes_in(module, ast.parse(path.read_bytes())):
            inside, _, name = scope.title.partition(":")
            owners = (f"{inside}:", f"{inside}:{name.partition('.')[0]}.", f"{scope.title}.")
            variables = {each for node in ast.walk(scope.node) for each in assigned_names(node)}
            names |= {scope.title, *(owner + each for owner in owners for each in variables)}
    return names
