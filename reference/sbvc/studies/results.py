"""What a study gives: tables, plots, and claims with their verdicts. NaN is a missing figure."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

Cell = str | int | float


@dataclass(frozen=True)
class Column:
    """`style` is the format specification with which the column's numbers are printed."""

    name: str
    unit: str = ""
    style: str = ""

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def text(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return cell
        return "n/a" if math.isnan(cell) else format(cell, self.style)


@dataclass(frozen=True)
class Table:
    """`name` goes into a file name. A table of `details` is written but not printed."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    details: bool = False


@dataclass(frozen=True)
class Plot:
    """`panels` holds, by clip and then by label, the (x, y) points of each curve."""

    name: str
    title: str
    x: str
    y: str
    panels: Mapping[str, Mapping[str, Sequence[tuple[float, float]]]]


@dataclass(frozen=True)
class Claim:
    """A statement, and whether the mean of our figures meets its criterion."""

    statement: str
    #: The publication's figure; empty where the claim is this project's own.
    published: str
    criterion: str
    unit: str
    by_clip: dict[str, float]
    mean: float
    #: The number of clips that meet the criterion.
    met_on: int
    #: "holds", "does not hold", or "undecided" where a clip's figure is missing.
    verdict: str


@dataclass(frozen=True)
class StudyResult:
    """`figures` are further entries for the top level of the JSON report."""

    method: str
    tables: Sequence[Table]
    plots: Sequence[Plot]
    claims: Sequence[Claim]
    notes: Sequence[str] = ()
    figures: Mapping[str, object] = field(default_factory=dict)


CLIP = Column("clip")


def percent(name: str, style: str = "+.1f") -> Column:
    return Column(name, "%", style)


def decibels(name: str, style: str = ".2f") -> Column:
    return Column(name, "dB", style)


def kilobits(name: str) -> Column:
    return Column(name, "kbit/s", ".1f")


def mean(values: Iterable[float]) -> float:
    """NaN if any value is, so that a mean never rests on some of the clips."""
    values = list(values)
    return sum(values) / len(values)


def clip_table(
    name: str, title: str, columns: Mapping[Column, Mapping[str, float]], *published: Sequence[Cell]
) -> Table:
    """A row for each clip, one for their mean, and the `published` rows."""
    figures = list(columns.values())
    rows: list[Sequence[Cell]] = [(clip, *(each[clip] for each in figures)) for clip in figures[0]]
    rows.append(("mean", *(mean(each.values()) for each in figures)))
    return Table(name, title, (CLIP, *columns), [*rows, *published])


def judge(
    statement: str,
    by_clip: Mapping[str, float],
    unit: str,
    published: str = "",
    *,
    above: float = -math.inf,
    least: float = -math.inf,
    most: float = math.inf,
) -> Claim:
    """Hold the mean over the clips to the bounds that are given."""

    def meets(value: float) -> bool:
        return value > above and least <= value <= most

    bounds = {"above": above, "at least": least, "at most": most}
    criterion = " and ".join(f"{w} {x:g} {unit}" for w, x in bounds.items() if math.isfinite(x))
    figure = mean(by_clip.values())
    verdict = "holds" if meets(figure) else "does not hold"
    if not math.isfinite(figure):
        verdict = "undecided"
    met_on = sum(map(meets, by_clip.values()))
    return Claim(statement, published, criterion, unit, dict(by_clip), figure, met_on, verdict)
