"""What users rely on: the names that sbvc exports, and the arguments of both programs."""

import argparse
import dataclasses
import inspect
import re
import typing

import pytest

import sbvc
from sbvc.cli.main import COMMANDS, SUBCOMMANDS
from sbvc.cli.main import main as sbvc_main
from sbvc_conformance import cli as conformance

#: The manual says so of what read_codebook and read_filter_bank return.
OPAQUE = {"MotionModel", "FilterBank", "BandPlan"}
PROGRAMS = {
    "sbvc": (sbvc_main, COMMANDS, SUBCOMMANDS),
    "sbvc-conformance": (conformance.main, conformance.COMMANDS, {}),
}


def signature(function):
    """Without annotations, whose text depends on the versions of Python and NumPy."""
    whole = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in whole.parameters.values()]
    public = [each for each in bare if not each.name.startswith("_")]
    return str(inspect.Signature(public))


def described(thing):
    if inspect.isfunction(thing):
        return signature(thing)
    if not isinstance(thing, type):
        return str(typing.get_origin(thing).__name__)
    entry = {"bases": [base.__name__ for base in thing.__bases__]}
    if "__init__" in vars(thing):
        entry["arguments"] = signature(thing)
    for name, member in vars(thing).items():
        if name.startswith("_"):
            continue
        if isinstance(member, property):
            entry[name] = "property"
        elif inspect.isfunction(member):
            entry[name] = signature(member)
        elif name == "exit_status":
            entry[name] = member
    return entry


def test_the_python_api(data_regression):
    data_regression.check({name: described(getattr(sbvc, name)) for name in sbvc.__all__})


def own_classes(annotation):
    """The names of sbvc's classes in an annotation."""
    if isinstance(annotation, str):
        return set(re.findall(r"\b[A-Z]\w+", annotation)) - {"None"}
    found = set().union(*map(own_classes, typing.get_args(annotation)))
    is_own = isinstance(annotation, type) and annotation.__module__.startswith("sbvc.")
    return found | {annotation.__name__} if is_own else found


def test_every_type_in_the_api_can_be_named_or_is_opaque():
    things = [getattr(sbvc, name) for name in sbvc.__all__]
    annotations = [
        annotation
        for thing in things
        if inspect.isfunction(thing) or dataclasses.is_dataclass(thing)
        for annotation in inspect.get_annotations(thing).values()
    ]
    assert set().union(*map(own_classes, annotations)) - set(sbvc.__all__) == OPAQUE


def argument(action):
    words = ["/".join(action.option_strings) or action.metavar or action.dest]
    if action.choices:
        words.append("{" + ",".join(map(str, action.choices)) + "}")
    elif action.nargs != 0 and action.option_strings:
        words.append("VALUE")
    if action.nargs:
        words.append(f"nargs={action.nargs}")
    if action.required:
        words.append("required")
    # The default of --jobs may be the number of cores.
    if action.default not in (None, False, argparse.SUPPRESS) and action.dest != "jobs":
        is_plain = isinstance(action.default, str | int | float)
        words.append(f"default={action.default if is_plain else '...'}")
    return " ".join(words)


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_command_line(program, data_regression, monkeypatch):
    main, commands, subcommands = PROGRAMS[program]
    found = {}

    def record(parser):
        found[parser.prog] = sorted(argument(a) for a in parser._actions if a.dest != "help")

    monkeypatch.setattr(argparse.ArgumentParser, "print_help", record)
    for command in commands:
        for subcommand in subcommands.get(command, [""]):
            assert main([command, *subcommand.split(), "--help"]) == 0
    data_regression.check(found, basename=program)
