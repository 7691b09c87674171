"""The numbered tables, read from the specification."""

import re
from pathlib import Path

SPEC = Path(__file__).resolve().parents[3] / "spec"
TEXT = "\n".join(path.read_text(encoding="utf-8") for path in sorted(SPEC.glob("*.md")))


def cells(number):
    """The rows of a table, without its head: a Markdown table, or words in a code block."""
    after_caption = TEXT.split(f"**Table {number}.**")[1].split("\n\n", 1)[1]
    if after_caption.startswith("```"):
        return [line.split() for line in after_caption.split("```")[1].splitlines() if line]
    lines = after_caption.split("\n\n")[0].splitlines()[2:]
    return [[cell.strip(" `") for cell in line.strip("|").split("|")] for line in lines]


def integers(text):
    return [int(word) for word in re.findall(r"-?\d+", text)]


def numbers(number, first=0, end=None):
    """The columns from `first` to `end` of a table, as integers."""
    return [[int(cell) for cell in row[first:end]] for row in cells(number)]


#: (fractionBits, low, high) by kind of sample.
KINDS = {row[0]: tuple(map(int, row[1:])) for row in cells("2-1")}
#: By (profile, second_stage, layer): Size, Bands and the four flags.
LAYERS = {
    (profile, second_stage, layer): (size, integers(bands), *map(int, flags))
    for profile, stages, layer, size, bands, *flags in cells("4-1")
    for second_stage in integers(stages)
}
#: (components, sy, sx) by chroma_format.
CHROMA = numbers("5-1", 2, 5)
DIRECTIONS = [row[0] for row in numbers("5-2", 2, 3)]
DIFFERENCES_SENT = numbers("5-3", 2, 4)
WIDTH, START = numbers("6-1", 1)
#: The least and greatest activity of each context.
CONTEXTS = numbers("6-2", 1)
TRIPLE_LENGTHS = tuple(numbers("6-3", 1)[0])
SCAN_INDEX = numbers("7-1")
RANK = numbers("7-2")
SUBBAND_MATRIX = [numbers("7-3"), numbers("7-4")]
OTHER_MATRIX = [numbers("7-5", 0, 8), numbers("7-5", 8)]
BASIS = numbers("8-1")
HYPOTHESIS_DIRECTIONS = numbers("9-1", 1)
TAPS = [[integers(row[1 + f]) for row in cells("9-2")] for f in range(3)]
RAMP = {int(size): integers(ramp) for size, ramp in cells("9-3")}
FILTERS = [(integers(row[2]), integers(row[3])) for row in cells("10-1")]
#: (kind of sample, cell, precision, the element that is its overlap) by (profile, loop).
LOOPS = {(row[0], row[1]): (row[2], int(row[3]), int(row[4]), row[5]) for row in cells("11-1")}
CODE_LENGTHS = [[int(digit, 16) for digit in row[2]] for row in cells("F-1")]
#: The table_id of each family's first table.
FIRST_TABLE = {row[1][:-2]: int(row[0]) for row in cells("F-1") if row[1].endswith(".0")}
