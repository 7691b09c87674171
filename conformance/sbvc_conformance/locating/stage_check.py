"""Holding another decoder's dumps to the stages of the reference decode."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from sbvc.decoder.dumps import inspect_pictures
from sbvc.decoder.stages import Finished, Stage
from sbvc.errors import InputError
from sbvc.tools.arrays import Ints
from sbvc.video.files import printable
from sbvc_conformance.locating.dump_files import list_dumps, read_dump
from sbvc_conformance.locating.sites import Macroblock, Syntax


@dataclass(frozen=True)
class WrongStage:
    """The first stage that differs, and its first value that does.

    The fault may also lie in `unchecked_inputs`, stages of this picture with their clauses, or,
    if `may_be_inherited`, in an earlier picture whose dumps are incomplete.
    """

    picture: int
    type: str
    stage: str
    meaning: str
    clauses: list[str]
    place: str
    expected: int
    found: int
    differing: int
    values: int
    macroblock: Macroblock
    unchecked_inputs: dict[str, list[str]]
    may_be_inherited: bool


@dataclass
class StageCheck:
    """The comparison stops at `first`. `not_compared` has the pictures before it, by stage."""

    agreeing: int = 0
    first: WrongStage | None = None
    not_compared: dict[str, list[int]] = field(default_factory=dict)
    ignored_files: list[str] = field(default_factory=list)


def sorted_clauses(clauses: Iterable[str]) -> list[str]:
    return sorted(set(clauses), key=lambda clause: [part.zfill(3) for part in clause.split(".")])


def check_stages(stream: bytes, layer: str, folder: Path) -> StageCheck:
    waiting, others = list_dumps(folder)
    check, names = StageCheck(ignored_files=others), dict[str, None]()
    for inspected in inspect_pictures(stream, layer):
        index, stages = inspected.picture.index, inspected.stages()
        names |= dict.fromkeys(stages)
        for name, stage in stages.items():
            path = waiting.pop((index, name), None)
            if check.first is not None:
                continue
            if path is None:
                check.not_compared.setdefault(name, []).append(index)
            elif np.array_equal(found := read_dump(path, stage), stage.layout.flat()):
                check.agreeing += 1
            else:
                check.first = _wrong_stage(inspected.picture, stages, stage, found, check)
        if check.first is not None and not waiting:
            break
    check.ignored_files += [path.name for path in waiting.values()]
    if check.first is None and check.agreeing == 0:
        raise InputError(
            f"{printable(str(folder))}: no dump belongs to a picture and a stage of the {layer} "
            f"output; its stages are {', '.join(names)}"
        )
    return check


def _wrong_stage(
    picture: Finished, stages: dict[str, Stage], stage: Stage, found: Ints, check: StageCheck
) -> WrongStage:
    expected = stage.layout.flat()
    wrong = np.flatnonzero(found != expected)
    place = stage.layout.place_of(int(wrong[0]))
    # Follow the inputs back until each path meets a stage that has agreed.
    suspects = [stage]
    for each in reversed(stages.values()):
        is_input = any(each.name in suspect.inputs for suspect in suspects)
        if is_input and picture.index in check.not_compared.get(each.name, ()):
            suspects.append(each)
    has_gaps = any(
        pictures[0] != picture.index
        for name, pictures in check.not_compared.items()
        if any(name == suspect.predicted_from for suspect in suspects)
    )
    return WrongStage(
        picture=picture.index,
        type=picture.slot.type.name,
        stage=stage.name,
        meaning=stage.meaning,
        clauses=sorted_clauses(stage.clauses),
        place=place.text,
        expected=int(expected[wrong[0]]),
        found=int(found[wrong[0]]),
        differing=len(wrong),
        values=len(expected),
        macroblock=Syntax(stages, stage.name).macroblock(*place.macroblock),
        unchecked_inputs={each.name: sorted_clauses(each.clauses) for each in suspects[:0:-1]},
        may_be_inherited=has_gaps,
    )
