"""Cells and numbers of a table that a spreadsheet or a person saved as text."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from sbvc.errors import InputError
from sbvc.video.text import text_lines

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
#: A cell between spaces, with the unit that may follow it.
_WORD = re.compile(
    r'"[^"]*"|\S+(?: +(?:[(\[][^()\[\]]*[)\]]|(?:in +)?(?i:m?s|[kmg]|[kmg]?b(?:its?)?[/p]s)\b))?'
)
_PLAIN = re.compile(r"[0-9]{1,40}([.,])(?![0-9]{3}$)[0-9]{1,40}")
#: A number for each decimal mark. Its groups are the whole part, the fraction and the exponent.
_NUMBERS = {
    mark: re.compile(
        rf"(?=[-+]?[{mark}]?\d)([-+]?(?:[1-9]\d{{0,2}}(?:[{other} '\u2019]\d{{3}})+(?![eE])|\d*))"
        rf"(?:[{mark}](\d*))?([eE][-+]?\d{{1,3}})?"
    )
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Table:
    """The rows that are not empty, by line number, and the comments above them."""

    rows: dict[int, list[str]]
    comments: list[str]
    separator: str


def read_table(data: bytes) -> Table:
    """Split text into cells. Empty cells at the right, and empty columns at the left, go."""
    if data.startswith(_WORKBOOKS):
        raise InputError("this is a workbook (xlsx, ods, xls) or an archive: save the sheet as CSV")
    lines: dict[int, str] = {}
    comments = []
    separator = ""
    for number, raw in enumerate(text_lines(data), 1):
        if re.search(r"[\0-\x08\x0e-\x1f]", raw):
            raise InputError(f"line {number}: this is binary data, not text")
        line = unicodedata.normalize("NFKC", raw).replace("\u2212", "-")
        # A spreadsheet's own errors, such as #N/A and #DIV/0!, are cells.
        line, *comment = re.split(r'(?:^\s*")?#(?!N/?[AV]\b|[A-Z/0]+[!?])', line, maxsplit=1)
        if note := re.fullmatch(r'"?sep=([,;|\t ])[",;\s]*', line, re.IGNORECASE):
            separator = note[1]
        elif line.strip(' \t,;"'):
            lines[number] = line
        elif not lines:
            comments += comment
    separator = separator or _separator(lines)
    rows = {}
    for number, line in lines.items():
        try:
            if cells := split_cells(line, separator):
                rows[number] = cells
        except csv.Error as error:
            raise InputError(f"line {number}: a cell is too long") from error
    margin = min((next(i for i, c in enumerate(row) if c) for row in rows.values()), default=0)
    return Table({number: row[margin:] for number, row in rows.items()}, comments, separator)


def split_cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = _WORD.findall(line)
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def resembles_number(cell: str) -> bool:
    """Whether a cell is a number, or a mistyped one, and so no heading."""
    return bool(re.match(r"[-+]?[.,]?\d|[OoIl.,:]+\d|(?i:nan|inf)$|#", cell))


def readings(word: str) -> dict[str, str]:
    """The number as Python spells it, under each decimal mark with which `word` is one."""
    if plain := _PLAIN.fullmatch(word):  # Most words of a long table take this short cut.
        return {plain[1]: word.replace(",", ".")}
    matches = {mark: pattern.fullmatch(word) for mark, pattern in _NUMBERS.items()}
    return {
        mark: f"{re.sub(r'[^-0-9]', '', match[1])}.{match[2] or 0}{match[3] or ''}"
        for mark, match in matches.items()
        if match and len(word) < 100 and word.replace("\u2019", "").isascii()
    }


def decimal_mark(words: Iterable[str]) -> str | None:
    """The decimal mark that some of the words prove and none contradicts."""
    found = (readings(word) for word in set(words) if "." in word or "," in word)
    marks = {mark for each in found if len(each) == 1 for mark in each}
    return marks.pop() if len(marks) == 1 else None


def read_number(word: str, mark: str | None) -> str:
    """The number as Python spells it. `mark` decides words such as 1,500, if it is known."""
    if word.isascii() and word.isdigit() and len(word) < 100:
        return word
    found = readings(word)
    if not found:
        raise InputError(f"{word[:30]!r} is not a number" if word else "a cell is empty")
    if mark in found:
        return found[mark]
    if len(set(found.values())) > 1:
        small, large = sorted(map(float, found.values()), key=abs)
        raise InputError(
            f"{word!r} may mean {small:g} or {large:g}: "
            "write it without a thousands separator, or with more or fewer than three decimals"
        )
    return found.popitem()[1]


def _separator(lines: dict[int, str]) -> str:
    """Judge by the lines that start with a number, as a title may hold any punctuation."""
    bare = {
        number: re.sub(r'"[^"]*"', "0", line).strip()
        for number, line in lines.items()
        if re.match(r"""[-+.,;|"'\s]*\d""", line)
    } or lines
    text = "\n".join(line.rstrip(";") for line in bare.values())
    for separator in ";|":
        if separator in text:
            return separator
    if re.search(r",[ \t,]", text) and not re.search(r"\d\t+\d", text):
        return ","
    if "\t" in text:  # Tabs that line up typed columns come in runs, or mixed with spaces.
        return "\t" if len({line.count("\t") for line in bare.values()}) == 1 else " "
    if all(re.fullmatch(r"[\d.]+,\d{1,3}( \d{3})+", line) for line in bare.values()) and bare:
        raise InputError(
            f"line {min(bare)}: either the comma or the space may part the cells: use semicolons"
        )
    spaced = all(re.search(r"[\ds] +[-+.]?\d", line) for line in bare.values())
    return "," if "," in text and not spaced else " "
