"""A study's result as text and as JSON."""

import math
import textwrap
from dataclasses import fields

from sbvc.cli.reports import counted, table, to_json
from sbvc.studies.results import Claim, Column, StudyResult, Table

_WIDTH = 100
_MISSING = (
    "n/a: the point lies outside the measured curve, curves do not overlap, or a coding is "
    "lossless. Other quantisers may help."
)


def as_json(name: str, result: StudyResult) -> str:
    parts = {field.name: getattr(result, field.name) for field in fields(result)}
    figures = parts.pop("figures")
    return to_json({"study": name, **figures, **parts})


def as_text(result: StudyResult) -> str:
    shown = [each for each in result.tables if not each.details]
    notes = list(result.notes)
    # In a table of points, n/a only means that a coder has no base layer.
    cells = (cell for each in shown if each.name != "points" for row in each.rows for cell in row)
    if any(isinstance(cell, float) and math.isnan(cell) for cell in cells):
        notes.append(_MISSING)
    return "\n\n".join(
        [
            textwrap.fill(result.method, _WIDTH),
            *map(_table, shown),
            *(["\n".join(notes)] if notes else []),
            *(["\n".join(map(_claim, result.claims))] if result.claims else []),
        ]
    )


def _table(shown: Table) -> str:
    rows = [list(map(Column.text, shown.columns, row)) for row in shown.rows]
    return f"{shown.title}\n{table([column.heading for column in shown.columns], rows)}"


def _claim(claim: Claim) -> str:
    figure = Column("", style="+.2f" if claim.unit == "dB" else "+.1f").text(claim.mean)
    published = f"; published {claim.published}" if claim.published else ""
    return (
        f"{claim.statement}: {claim.verdict}\n"
        f"  mean {figure} {claim.unit}{published}; "
        f"{claim.criterion} on {claim.met_on} of {counted(len(claim.by_clip), 'clip')}"
    )
