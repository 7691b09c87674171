"""Boundaries of the sequence header: sizes, chroma formats, and what it can transmit."""

from dataclasses import replace
from functools import partial

from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.elements import SequenceHeader
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank
from sbvc.video.picture import MAX_RATIO_TERM, MAX_SIDE, MAX_TAG_BYTES, VideoFormat
from sbvc_conformance.assembly import assemble
from sbvc_conformance.draws import Draws
from sbvc_conformance.families.random_streams import shuffled_table
from sbvc_conformance.random_syntax import Style, random_pictures, random_sequence
from sbvc_conformance.shaping import header
from sbvc_conformance.vector import Recipe

#: The full output depends on all that the base-refined one would show of a format.
_OUTER = ("base", "full")
_SPARSE = Style(low_blocks=0.05, high_blocks=0.02, largest_level=7, qp_changes=0.02)


def _sequences(name: str, pattern: str, style: Style, *sequences: SequenceHeader) -> bytes:
    return b"".join(
        random_sequence(f"{name} {index}", sequence, pattern, style)
        for index, sequence in enumerate(sequences)
    )


def _drawn(name: str, purpose: str, pattern: str, *sequences: SequenceHeader) -> Recipe:
    style = _SPARSE if sequences[0].base_layer.grid.block_count > 1000 else Style()
    build = partial(_sequences, name, pattern, style, *sequences)
    return Recipe(name, purpose, build, layers=_OUTER)


def _descriptions() -> bytes:
    """Each value of the elements that only describe the video, the longest ratios and tags."""
    largest, size = (MAX_RATIO_TERM, MAX_RATIO_TERM), VideoFormat(34, 18)
    tags = (b"X" + bytes(range(33, 127)) + b" X" + bytes(range(128, 256))).ljust(
        MAX_TAG_BYTES, b"x"
    )
    videos = (
        replace(size, frame_rate=largest, aspect=largest, tags=tags, field_order="top-first"),
        replace(size, chroma="420mpeg2", field_order="bottom-first", colour_range="limited"),
        replace(size, chroma="420paldv", field_order="unknown", colour_range="full"),
        replace(size, frame_rate=(1, 1), aspect=(1, 1)),
    )
    return _sequences("descriptions", "I", Style(), *map(SequenceHeader, videos))


def _transmitted_matrices() -> bytes:
    """Transmitted weights from 1 to 255, and a next sequence that has the defaults again."""
    matrices = Draws("weights").integers(1, 255, (2, 16, 16))
    matrices[:, 0, 1:3] = 1, 255
    style = Style(qp=(1, 3), density=0.5, high_blocks=0.8, largest_dc=20)
    own, default = header(64, 64, matrices=matrices), header(64, 64)
    return _sequences("matrices", "IP", style, own, default)


def _transmitted_tables() -> bytes:
    """All code tables transmitted, last first; and a next sequence with the defaults again."""
    draws = Draws("tables")
    tables = tuple(shuffled_table(draws, code) for code in reversed(every_default_table()))
    sequence = header(64, 34, transmitted_tables=tables)
    pictures = random_pictures("tables", sequence, "IPBPBPBP", Style(largest_level=3))
    indexed = [(replace(at, table_index=n), each) for n, (at, each) in enumerate(pictures)]
    return assemble(sequence, indexed) + _sequences("tables", "IP", Style(), header(64, 34))


_TRANSMITTED_BANKS = (
    FilterBank((16384,), (8192,)),
    FilterBank(
        (9000, 5000, -700, -800, 250, 130, -90, -61), (9400, -4500, -1200, 470, 560, -150, 99, -77)
    ),
    FilterBank((8192, 4096), (12288, -4096, -2048)),
    FilterBank((12288, 4096, -2048), (8192, -4096)),
)

RECIPES = [
    _drawn("size-1x1", "The smallest picture, with a sample in each plane.", "IBP", header(1, 1)),
    _drawn("size-31x32", "One macroblock, a column short of full.", "IBP", header(31, 32)),
    _drawn(
        "size-33x35",
        "Odd sides just past a macroblock, whose halves and chroma round up.",
        "IBP",
        header(33, 35, base_overlap=True),
    ),
    _drawn("widest", "The greatest width.", "I", header(MAX_SIDE, 3, "mono")),
    _drawn("tallest", "The greatest height.", "I", header(3, MAX_SIDE, "mono")),
    *(
        _drawn(
            f"chroma-{chroma}",
            f"The chroma format {chroma} at an odd size, with overlap in one loop at a time.",
            "IBP",
            header(69, 37, chroma),
            header(69, 37, chroma, base_overlap=True, full_overlap=False),
        )
        for chroma in ("422", "444", "mono")
    ),
    replace(Recipe.of(_descriptions), layers=_OUTER),
    _drawn(
        "filter-banks",
        "Each filter bank of table 10-1, in a sequence of its own.",
        "IP",
        *(header(64, 32, filter_bank=bank) for bank in FILTER_BANKS.values()),
    ),
    _drawn(
        "transmitted-filters",
        "Transmitted filters of one tap, of eight, and of unequal lengths.",
        "IP",
        *(header(64, 32, filter_bank=bank) for bank in _TRANSMITTED_BANKS),
    ),
    replace(Recipe.of(_transmitted_matrices), layers=_OUTER),
    replace(Recipe.of(_transmitted_tables), layers=_OUTER),
]
