"""The result of `locate`, and its wording."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sbvc.cli.reports import counted
from sbvc.video.files import printable
from sbvc_conformance.locating.diagnosis import WrongPicture, WrongSample
from sbvc_conformance.locating.sites import Macroblock
from sbvc_conformance.locating.stage_check import StageCheck, WrongStage

_LISTED = 8


@dataclass(frozen=True)
class Report:
    """`problems` concern the output's length or format. `dumps` is None if none were given."""

    agrees: bool
    layer: str
    pictures: int
    compared: int
    differing: int
    problems: list[str]
    first: WrongPicture | None
    dumps: StageCheck | None


def report_lines(report: Report, has_stages: bool = True) -> Iterator[str]:
    yield (
        f"{report.layer} output: {report.compared} of {counted(report.pictures, 'picture')} "
        f"compared, {report.differing or 'none'} wrong"
    )
    yield from (f"  {problem}" for problem in report.problems)
    if report.first is not None:
        yield from _picture_lines(report.first)
    if report.dumps is not None:
        yield from _dump_lines(report.dumps, report.first)
    elif report.first is not None and has_stages:
        yield ""
        yield (
            f"To find the stage, dump picture {report.first.picture} from your decoder and add "
            "--dumps DIR (conformance/dumps.md)."
        )


def _picture_lines(wrong: WrongPicture) -> Iterator[str]:
    yield ""
    yield (
        f"First wrong picture in decoding order: picture {wrong.picture} ({wrong.type}), "
        f"decoded after {counted(wrong.decoding_position, 'other')}"
    )
    if wrong.output_picture != wrong.picture or wrong.field:
        part = f"the {wrong.field} field of " if wrong.field else ""
        yield f"  it gives {part}picture {wrong.output_picture} of the output (11.12)"
    counts = ", ".join(f"{plane} {count}" for plane, count in wrong.differing_samples.items())
    yield f"  wrong samples: {counts}"
    yield from _sample_lines("first", wrong.first)
    if wrong.largest != wrong.first:
        yield from _sample_lines("largest", wrong.largest)
    yield f"  clauses involved: {', '.join(wrong.clauses)}"
    for clue in wrong.clues:
        yield f"  clue: {clue.text}" + (f" ({', '.join(clue.clauses)})" if clue.clauses else "")
    yield ""
    height, width = wrong.map_cell
    yield (
        f"Largest difference in each {width}x{height} samples of {wrong.first.plane} "
        "(. none, # 10 or more):"
    )
    yield from (f"{row * height:6} {line}" for row, line in enumerate(wrong.map))


def _sample_lines(label: str, sample: WrongSample) -> Iterator[str]:
    block = "" if sample.block is None else f" (block b {sample.block})"
    yield (
        f"  {label}: {sample.plane} sample y {sample.y}, x {sample.x}{block} "
        f"is {sample.found}, should be {sample.expected}"
    )
    if sample.macroblock is not None:
        yield from _macroblock_lines(sample.macroblock)


def _macroblock_lines(macroblock: Macroblock) -> Iterator[str]:
    yield (
        f"    macroblock {macroblock.number} (row {macroblock.row}, column {macroblock.column}): "
        f"{macroblock.mode}, quantiser {macroblock.quantiser}{', blended' * macroblock.blends}"
    )
    for hypothesis in macroblock.hypotheses:
        vectors = [f"({vy}, {vx})" for vy, vx in hypothesis.vectors]
        shown = f"vector {vectors[0]}" if len(set(vectors)) == 1 else f"vectors {' '.join(vectors)}"
        quarter = "" if hypothesis.quarter is None else f"quarter {hypothesis.quarter}: "
        yield f"    {quarter}reference {hypothesis.reference}, {shown}"


def _dump_lines(check: StageCheck, wrong: WrongPicture | None) -> Iterator[str]:
    yield ""
    if check.first is not None:
        yield from _stage_lines(check.first)
        yield f"  dumps that agree before it: {check.agreeing}"
    else:
        yield f"No dump differs ({check.agreeing} compared)."
        if wrong is not None:
            has_gaps = any(wrong.picture in each for each in check.not_compared.values())
            where = "in a stage that was not compared, or " if has_gaps else ""
            yield f"  The fault in picture {wrong.picture} is {where}in the output process (11.6)."
    by_pictures: dict[tuple[int, ...], list[str]] = {}
    for stage, pictures in check.not_compared.items():
        by_pictures.setdefault(tuple(sorted(pictures)), []).append(stage)
    for indices, stages in by_pictures.items():
        noun = "picture" if len(indices) == 1 else "pictures"
        yield f"  not compared, for lack of a dump of {noun} {_some(indices)}: {', '.join(stages)}"
    if check.ignored_files:
        yield f"  not a stage of any picture, so ignored: {printable(_some(check.ignored_files))}"


def _stage_lines(wrong: WrongStage) -> Iterator[str]:
    yield f"First wrong stage: {wrong.stage} of picture {wrong.picture} ({wrong.type})"
    yield f"  {wrong.meaning}: clauses {', '.join(wrong.clauses)}"
    yield f"  wrong values: {wrong.differing} of {wrong.values}"
    yield f"  first: {wrong.place} is {wrong.found}, should be {wrong.expected}"
    yield from _macroblock_lines(wrong.macroblock)
    for name, clauses in wrong.unchecked_inputs.items():
        yield f"  it may come from {name}, which has no dump ({', '.join(clauses)})"
    if wrong.may_be_inherited:
        yield "  it may come from an earlier picture, whose reconstruction has no dump"


def _some(items: Sequence[object]) -> str:
    more = f" and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    return ", ".join(map(str, items[:_LISTED])) + more
