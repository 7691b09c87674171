"""The columns and units of a CSV file of times and rates."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from sbvc.encoder.spreadsheet import (
    Table,
    decimal_mark,
    read_number,
    read_table,
    resembles_number,
    split_cells,
)
from sbvc.errors import InputError

#: Gives the seconds or bit/s that a unit stands for, or None if it is no such unit.
_Unit = Callable[[str], Fraction | None]

_TIME_UNITS = {
    r"s|se[ck]s?|seconds?|se[ck][ou]nde[ns]?|(h?h:)?mm:ss": Fraction(1),
    r"ms|msecs?|millis\w*": Fraction(1, 1000),
    r"[u\u03bc]s|usecs?|micros\w*": Fraction(1, 10**6),
    r"ns": Fraction(1, 10**9),
    r"mins?|minute[ns]?": Fraction(60),
    r"h|hours?": Fraction(3600),
}
_RATE_UNIT = re.compile(r"(?:(k|m|g)(i|ilo|ega|iga)?)? ?(?:(bit|byte|b)s?(?:[/p]s(?:ec)?)?)?", re.I)
_TIME_NAME = re.compile(r"^t\b|time|start|zeit|temps|tiempo|tempo", re.I)
_RATE_NAME = re.compile(r"^r\b|rate|bandw|bandb|throughput|capacity|speed|d.bit", re.I)
_BRACKETED = re.compile(r"[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]")


def channel_rows(data: bytes) -> dict[int, tuple[float, float]]:
    """Seconds and bit/s by line number."""
    table = read_table(data)
    first = next((n for n, row in table.rows.items() if any(map(resembles_number, row))), None)
    if first is None:
        raise InputError("found no line with a time and a rate, such as 0,800k")
    rows = {number: row for number, row in table.rows.items() if number >= first}
    titles = [row for number, row in table.rows.items() if number < first]
    header = _header(table, titles, len(rows[first]))
    place = f"line {max((n for n in table.rows if n < first), default=first)}"
    columns = _columns(header, place)
    for number, row in rows.items():
        if not max(columns) < len(row) <= len(header):
            raise InputError(
                f"line {number}: expected {len(header)} cells, with a time and a rate, "
                f"but found {len(row)}"
            )
    notes = "\n".join([*table.comments, *map(" ".join, titles)])
    cells = [{n: _number_and_unit(row[column]) for n, row in rows.items()} for column in columns]
    mark = decimal_mark(word.rpartition(":")[2] for each in cells for word, _ in each.values())
    times, rates = (
        _values(each, unit, _heading_unit(header[column], notes, unit, place), mark, table)
        for each, column, unit in zip(cells, columns, (_seconds, _bits_per_second), strict=True)
    )
    return dict(zip(rows, zip(times, rates, strict=True), strict=True))


def _seconds(unit: str) -> Fraction | None:
    return next(
        (size for name, size in _TIME_UNITS.items() if re.fullmatch(name, unit, re.I)), None
    )


def _bits_per_second(unit: str) -> Fraction | None:
    if not unit or not unit.isascii() or not (match := _RATE_UNIT.fullmatch(unit)):
        return None
    prefix, rest, base = match.groups("")
    power = "kmg".index(prefix.lower()) + 1 if prefix else 0
    in_bytes = base.lower() == "byte" or (base == "B" and not unit.endswith("PS"))
    return Fraction((1024 if rest == "i" else 1000) ** power * (8 if in_bytes else 1))


def _header(table: Table, titles: list[list[str]], width: int) -> list[str]:
    """The line above the numbers. It may be a comment, as numpy.savetxt writes it."""
    if titles and len(titles[-1]) > 1:
        return titles[-1]
    for comment in table.comments[-1:]:
        for separator in (table.separator, ",", " "):
            cells = split_cells(comment[:1000], separator)
            named = any(map(_is_time, cells)) and any(map(_is_rate, cells))
            if named and len(cells) == width > 1 and not re.search(r"\d", comment):
                return cells
    return ["", ""]


def _columns(header: list[str], place: str) -> tuple[int, int]:
    """The columns of the time and of the rate."""
    rates = [i for i, cell in enumerate(header) if _is_rate(cell)]
    times = [i for i, cell in enumerate(header) if _is_time(cell) and i not in rates]
    if len(header) == 2:
        return (1, 0) if rates == [0] or times == [1] else (0, 1)
    if len(times) != 1 or len(rates) != 1:
        raise InputError(f"{place}: the header must name one column 'time' and one 'rate'")
    return times[0], rates[0]


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", heading[:200])
    return re.findall(r"[^\W_]+(?:/s(?:ec)?\b)?", re.sub(r"(?i)[ _]per[ _]s[a-z]*", "/s", spaced))


def _is_time(heading: str) -> bool:
    return bool(_TIME_NAME.search(heading)) or any(map(_seconds, _words(heading)))


def _is_rate(heading: str) -> bool:
    units = (word for word in _words(heading) if len(word) > 1)
    return bool(_RATE_NAME.search(heading)) or any(map(_bits_per_second, units))


def _heading_unit(heading: str, notes: str, unit: _Unit, place: str) -> Fraction:
    """The unit in a column's heading, or else one that a title or comment states with "in"."""
    words = _words(heading)
    named = [word for i, word in enumerate(words) if i or len(word) > 1]
    stated = re.findall(r"(?:\bin |[(\[])([^\W\d][\w/]+)", notes)
    if (bracketed := _BRACKETED.search(heading[:200])) and not any(map(unit, named)):
        raise InputError(f"{place}: {bracketed[1]!r} is not a known unit, such as s, ms or kbit/s")
    if re.search(r"(?i)frame|picture|duration", heading):
        raise InputError(f"{place}: {heading[:30]!r}: give start times in seconds and bit rates")
    return next(filter(None, map(unit, [*named, *stated])), Fraction(1))


def _number_and_unit(cell: str) -> tuple[str, str]:
    match = re.fullmatch(r"(.*[\d.,]) *([^\W\d]+(?:/s(?:ec)?)?)", cell[:200])
    return (match[1], match[2]) if match else (cell, "")


def _values(
    cells: dict[int, tuple[str, str]], unit: _Unit, size: Fraction, mark: str | None, table: Table
) -> list[float]:
    """A column in seconds or bit/s. `size` is its heading's unit; `mark` is the file's."""
    own = decimal_mark(word for word, suffix in cells.values() if not suffix)
    values = []
    for number, (word, suffix) in cells.items():
        try:
            if (scale := unit(suffix) if suffix else size) is None:
                raise InputError(f"{(word + suffix)[:30]!r} is not a number with a known unit")
            if unit is _seconds and ":" in word and not suffix:
                values.append(_clock(word))
                continue
            likely = mark or ("." if table.separator == "," and "," not in word else None)
            if unit is _bits_per_second and scale == 1 and likely and likely in word:
                likely = None  # Thousandths of a bit/s are too unlikely to infer from elsewhere.
            value = Decimal(read_number(word, likely if suffix else own or likely))
            values.append(float(value * scale.numerator / scale.denominator))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return values


def _clock(word: str) -> float:
    match = re.fullmatch(r"(?:(\d{1,9}):(?=[0-5]?\d:))?(\d{1,9}):([0-5]\d(?:[.,]\d+)?)", word)
    if not match:
        raise InputError(f"{word[:30]!r} is not a time as mm:ss or hh:mm:ss")
    return float(
        3600 * int(match[1] or 0) + 60 * int(match[2]) + Decimal(match[3].replace(",", "."))
    )
