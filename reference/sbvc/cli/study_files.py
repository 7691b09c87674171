"""A study's result as files: JSON, a CSV for each table, and a PNG for each plot."""

import csv
import io
import math
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path

from sbvc.cli.messages import say
from sbvc.cli.study_report import as_json, as_text
from sbvc.errors import InputError
from sbvc.studies.results import Cell, Plot, StudyResult
from sbvc.video.files import Outputs, printable

#: A spreadsheet takes text that starts with one of these for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@")
_PANELS_IN_A_ROW = 2
_MARKED_POINTS = 20


def add_folder(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", metavar="DIR", help="write CSV, JSON and plots, named after the study"
    )


def check_folder(name: str | None, option: str = "-o") -> None:
    """Refuse before a long run what could not be written after it."""
    if name is None:
        return
    if name in ("", "-"):
        raise InputError(f"{option} names a directory; for standard output, use --json")
    folder = Path(name).absolute()
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        raise InputError(f"{printable(str(nearest))} is not a directory that can be written")


def publish(arguments: Namespace, result: StudyResult, inputs: Sequence[str]) -> None:
    """Print a study's result, and write it to the folder of `add_folder`."""
    name = arguments.command_name
    try:
        print(as_json(name, result) if arguments.json else as_text(result))
    finally:  # Neither a closed pipe nor a full disk loses a long run.
        if arguments.output is not None:
            write_files(Path(arguments.output), name, result, inputs)


def write_files(folder: Path, name: str, result: StudyResult, inputs: Sequence[str]) -> None:
    files = {f"{name}.json": f"{as_json(name, result)}\n".encode()}
    for table in result.tables:
        headings = [column.heading for column in table.columns]
        files[f"{name}-{table.name}.csv"] = _csv([headings, *table.rows])
    header = ("claim", "verdict", "mean", "unit", "criterion", "published")
    claims = [
        (c.statement, c.verdict, c.mean, c.unit, c.criterion, c.published) for c in result.claims
    ]
    if claims:
        files[f"{name}-claims.csv"] = _csv([header, *claims])
    try:
        files |= {f"{name}-{plot.name}.png": _png(plot) for plot in result.plots}
    except ImportError:
        say("warning: no plots, since matplotlib is missing: install sbvc with its plot extra")
    folder.mkdir(parents=True, exist_ok=True)
    with Outputs(inputs) as outputs:
        for file, content in files.items():
            outputs.open(folder / file).write(content)


def _csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    """With a byte-order mark, without which Excel does not read UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_safe, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _safe(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return "" if math.isnan(cell) else cell
    # Where the separator is a semicolon, a spreadsheet starts a new cell after each.
    return ";".join(
        f"'{part}" if part.lstrip(' "').startswith(_FORMULA_STARTS) else part
        for part in printable(cell).split(";")
    )


def _png(plot: Plot) -> bytes:
    """Raises ImportError without the plot extra."""
    across = min(len(plot.panels), _PANELS_IN_A_ROW)
    down = -(-len(plot.panels) // across)
    figures = import_module("matplotlib.figure")
    figure = figures.Figure(figsize=(6 * across, 4.5 * down), layout="constrained")
    figure.suptitle(plot.title)
    for number, (clip, curves) in enumerate(plot.panels.items(), 1):
        axes = figure.add_subplot(down, across, number, xlabel=plot.x, ylabel=plot.y)
        axes.set_title(clip, parse_math=False)
        for label, points in curves.items():
            marker = "o" if len(points) <= _MARKED_POINTS else ""
            axes.plot(*zip(*points, strict=True), marker=marker, markersize=4, label=label)
        axes.grid(alpha=0.3)
        axes.legend()
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=120)
    return file.getvalue()
