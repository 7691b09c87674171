"""The package's shape: who may import whom, and what is public."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sbvc

ROOT = Path(sbvc.__file__).parent
#: Each may import only from those before it.
ORDER = [
    *("errors", "marks", "documents", "video", "bits", "tools", "syntax"),
    *("decoder", "audit", "encoder", "avc", "dispatch", "design", "studies", "cli"),
]
MODULES = sorted(path for path in ROOT.rglob("*.py") if path.parent != ROOT or path.stem in ORDER)


def imported_names(path):
    package = ".".join(path.relative_to(ROOT.parent).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def test_every_folder_has_its_place_in_the_order():
    parts = {path.relative_to(ROOT).parts[0].removesuffix(".py") for path in ROOT.rglob("*.py")}
    assert parts - {"__init__", "__main__"} <= set(ORDER)


def test_each_folder_imports_only_from_those_above_it():
    upward = []
    for path in MODULES:
        folder = path.relative_to(ROOT).parts[0].removesuffix(".py")
        allowed = {*ORDER[: ORDER.index(folder) + 1], "__version__"}
        for name in imported_names(path):
            package, part, *_ = f"{name}.".split(".")
            if package == "sbvc" and part not in allowed:
                upward.append(f"{path.relative_to(ROOT)} imports {name}")
    assert upward == []


def test_the_avc_profile_has_the_same_order_inside():
    inner = ["bits", "tools", "syntax", "decoder", "audit", "encoder"]
    upward = [
        f"{path.relative_to(ROOT)} imports {name}"
        for index, folder in enumerate(inner)
        for path in (ROOT / "avc" / folder).rglob("*.py")
        for name in imported_names(path)
        if name.startswith("sbvc.avc.") and name.split(".")[2] not in inner[: index + 1]
    ]
    assert upward == []


def test_numpy_is_the_only_dependency():
    packages = {name.split(".")[0] for path in MODULES for name in imported_names(path)}
    assert packages - sys.stdlib_module_names - {"_typeshed"} == {"sbvc", "numpy"}


@pytest.mark.parametrize("name", sbvc.__all__)
def test_public_names_resolve(name):
    assert callable(getattr(sbvc, name))


def test_other_names_do_not():
    with pytest.raises(AttributeError, match="encod"):
        _ = sbvc.encod


@pytest.mark.parametrize(
    ("command", "unneeded"),
    [("--help", "numpy"), ("compare --help", "sbvc.syntax"), ("decode --help", "sbvc.encoder")],
)
def test_a_command_loads_only_what_it_needs(command, unneeded):
    script = "import sys; from sbvc.cli.main import main; main(); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, *command.split()], capture_output=True, text=True, check=True
    )
    loaded = done.stdout.splitlines()[-1].split()
    assert "sbvc.cli.main" in loaded
    assert unneeded not in loaded
