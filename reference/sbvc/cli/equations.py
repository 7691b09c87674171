"""sbvc equations"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from textwrap import wrap

from sbvc.audit.equation_index import FILE_NAME, index_text, read_index
from sbvc.audit.equations import Checkout, Equation, is_checkout
from sbvc.cli import arguments as shared
from sbvc.cli.messages import say
from sbvc.cli.reports import counted, to_json
from sbvc.documents import spec_folder
from sbvc.errors import InputError, SbvcError
from sbvc.video.files import Outputs

_LIST_WIDTH = 88


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "id", nargs="?", metavar="ID", help="an equation such as SUB-5.9, or a source such as SUB"
    )
    shared.add_json(parser)
    parser.add_argument(
        "--write-index", action="store_true", help=f"in a checkout, regenerate spec/{FILE_NAME}"
    )


def run(arguments: Namespace) -> int:
    index = spec_folder() / FILE_NAME
    root = index.parents[1]
    if arguments.write_index:
        if arguments.id is not None or arguments.json:
            raise InputError("--write-index takes no ID and no --json")
        _write_index(root, index)
        return 0
    if is_checkout(root):
        equations = Checkout(root).equations()
    else:
        equations = read_index(index.read_text(encoding="utf-8"))
    if arguments.id is not None:
        equations = _chosen(equations, arguments.id)
    if arguments.json:
        print(to_json(equations))
    elif len(equations) == 1:
        _print_one(equations[0])
    else:
        _print_list(equations)
    return 0


def _write_index(root: Path, index: Path) -> None:
    if not is_checkout(root):
        raise InputError(
            "--write-index needs sbvc installed from a checkout, with `pip install -e`"
        )
    checkout = Checkout(root)
    if problems := list(checkout.problems()):
        raise SbvcError("\n".join(problems))
    with Outputs() as outputs:
        outputs.open(index).write(index_text(checkout.equations()).encode())
    say(f"wrote {index}")


def _chosen(equations: list[Equation], name: str) -> list[Equation]:
    wanted = name.strip().upper()
    chosen = [each for each in equations if wanted in (each.id, each.id.partition("-")[0])]
    if not chosen:
        raise InputError(
            f"no equation has the id {name!r}; `sbvc equations` lists them, as SUB-5.9"
        )
    return chosen


def _print_one(equation: Equation) -> None:
    print(f"{equation.id}: {equation.title}")
    facts = {
        "clause": [equation.clause] if equation.clause else [],
        "function": [equation.function or "not built", *equation.other_functions],
        "tests": equation.tests,
        "vectors": wrap(", ".join(equation.vectors), _LIST_WIDTH, break_on_hyphens=False),
    }
    for label, values in facts.items():
        for index, value in enumerate(values):
            print(f"  {'' if index else label:9} {value}")


def _print_list(equations: list[Equation]) -> None:
    for each in equations:
        print(f"{each.id:10} {each.title}")
        if each.function:
            counts = f"{counted(len(each.tests), 'test')}, {counted(len(each.vectors), 'vector')}"
            print(f"{'':12} clause {each.clause}, {each.function}, {counts}")
    built = sum(each.function is not None for each in equations)
    print(f"\n{built} of {len(equations)} are built; `sbvc equations ID` names tests and vectors")
