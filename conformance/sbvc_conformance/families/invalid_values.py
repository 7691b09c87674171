"""Streams in which one element is just past its legal values, or is reserved.

The rest of each stream fits that value, so a decoder without the check finds nothing else wrong.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sbvc.bits.huffman import HuffmanCode
from sbvc.bits.packets import Kind, pack
from sbvc.syntax.code_tables import default_tables, every_default_table
from sbvc.syntax.codebooks import Book, Codebooks, StateRule
from sbvc.syntax.elements import SequenceHeader
from sbvc.tools.bit_planes import Levels
from sbvc.tools.filter_bank import FilterBank
from sbvc.tools.motion import Macroblocks, MacroblockType
from sbvc_conformance.assembly import assemble, lay_out
from sbvc_conformance.editing import codewords, parsed, split, u, ue, with_bits, with_digests
from sbvc_conformance.shaping import blank, header
from sbvc_conformance.vector import Recipe

_SMALL = header(64, 32, "mono")
_HEADER, _FIRST_BASE, _FIRST_ENHANCEMENT, _SECOND_BASE, _SECOND_ENHANCEMENT = range(5)


def _grey(sequence: SequenceHeader = _SMALL, pattern: str = "I", **last: Any) -> bytes:
    """Grey pictures, written with the tables of index 0. The last has the given fields."""
    *places, final = (replace(place, table_index=0) for place in lay_out(sequence, pattern))
    pictures = [blank(sequence, place) for place in places]
    return assemble(sequence, [*pictures, blank(sequence, final, **last)])


def _tools(**tools: Any) -> bytes:
    return _grey(replace(_SMALL, **tools))


def _in_header(name: str, bits: str, through: str | None = None) -> bytes:
    return with_bits(_grey(), _HEADER, name, bits, through)


def _second_macroblock(kind: MacroblockType) -> Macroblocks:
    types = np.array([[MacroblockType.FORWARD, kind]])
    return Macroblocks(types, np.zeros((1, 1, 2, 2, 2, 2), np.int64), np.zeros_like(types))


def _levels(planes: int, cut: int = 0, *places: int) -> Levels:
    """Levels of 1 at these places of the first block."""
    values = np.zeros((1, _SMALL.base_layer.grid.block_count, 64), np.int16)
    values[0, 0, list(places)] = 1
    return Levels(values, planes, cut)


def _with_table(index: int, lengths: tuple[int, ...]) -> bytes:
    return _in_header("another_table", "1" + u(8, index) + u(4, *lengths) + "0")


def _with_last_book(lengths: tuple[int, ...]) -> bytes:
    """Joint books for two states. The second has these lengths."""
    books = tuple(Book(np.zeros((len(each) - 1, 3), np.int64), each) for each in ((1, 1), lengths))
    return _tools(references=2, codebooks=Codebooks(StateRule.PREVIOUS, (), books))


def _without_layers() -> bytes:
    packets = split(_in_header("has_base", "00", "has_enhancement"))
    del packets[_FIRST_ENHANCEMENT]
    return b"".join(packets)


def _cut_inside_codewords() -> bytes:
    packets = split(stream := _grey(levels=_levels(1, 0, *range(1, 64))))
    packets[_FIRST_BASE] = pack(Kind.BASE, parsed(stream)[_FIRST_BASE].payload[:-16])
    return b"".join(packets)


def _set_padding() -> bytes:
    packets = split(stream := _grey())
    *payload, last = parsed(stream)[_FIRST_ENHANCEMENT].payload
    packets[_FIRST_ENHANCEMENT] = pack(Kind.ENHANCEMENT, bytes([*payload, last | 1]))
    return b"".join(packets)


def _later_version() -> bytes:
    stream = _grey()
    return pack(Kind.SEQUENCE, parsed(stream)[_HEADER].payload, 255) + b"".join(split(stream)[1:])


_TYPE_TABLE = default_tables()["type"][-1]

RECIPES = [
    Recipe.breaking(
        "5-R1",
        "no-layer",
        "The sequence header announces neither layer.",
        _without_layers,
    ),
    Recipe.breaking(
        "5-R2",
        "zero-rate",
        "The frame rate has the denominator 0.",
        partial(_in_header, "frame_rate_denominator", ue(0)),
    ),
    Recipe.breaking(
        "5-R2",
        "large-aspect",
        "The aspect ratio has the numerator 2^31.",
        partial(_in_header, "aspect_numerator", ue(1 << 31)),
    ),
    Recipe.breaking(
        "5-R3",
        "long-tags",
        "The tags take 1024 bytes.",
        partial(_in_header, "tag_length", ue(1024) + u(8, *b"X" * 1024)),
    ),
    *(
        Recipe.breaking(
            "5-R3",
            f"tag-byte-{byte}",
            f"A tag holds the byte {byte}.",
            partial(_in_header, "tag_length", ue(2) + u(8, ord("X"), byte)),
        )
        for byte in (31, 127)
    ),
    Recipe.breaking(
        "5-R4",
        "filter-sum",
        "The magnitudes of the high-pass sum to 32769.",
        partial(_tools, filter_bank=FilterBank((16384,), (-16385, 4096, -4096))),
    ),
    Recipe.breaking(
        "5-R5",
        "zero-weight",
        "The last weight is 0.",
        partial(_tools, matrices=(np.arange(512) < 511).astype(np.int32).reshape(2, 16, 16)),
    ),
    Recipe.breaking(
        "5-R6",
        "table-id",
        "A transmitted table has the first table_id that does not exist.",
        partial(_with_table, len(every_default_table()), every_default_table()[-1].lengths),
    ),
    Recipe.breaking(
        "5-R6",
        "table-twice",
        "A table is transmitted twice.",
        partial(_tools, transmitted_tables=(_TYPE_TABLE, _TYPE_TABLE)),
    ),
    Recipe.breaking(
        "5-R6",
        "incomplete-code",
        "A transmitted table, which no picture uses, leaves a codeword free.",
        partial(_tools, transmitted_tables=(HuffmanCode(_TYPE_TABLE.name, (3,) * 7 + (4,)),)),
    ),
    Recipe.breaking(
        "5-R7",
        "b-count",
        "64 B pictures, all dropped, lie between two anchors.",
        partial(_grey, replace(_SMALL, top_level=0), f"I{'B' * 64}P"),
    ),
    *(
        Recipe.breaking("5-R8", name, purpose, partial(_grey, qp=np.array([qp])))
        for name, purpose, qp in (
            ("qp-0", "The first quantiser is 0.", (0, 1)),
            ("step-to-0", "A step takes the quantiser to 0.", (1, 0)),
            ("step-to-256", "A step takes the quantiser to 256.", (255, 256)),
        )
    ),
    Recipe.breaking(
        "5-R9",
        "backward",
        "A macroblock of a P picture has the type BACKWARD.",
        partial(_grey, _SMALL, "IP", macroblocks=_second_macroblock(MacroblockType.BACKWARD)),
    ),
    *(
        Recipe.breaking("5-R10", name, purpose, partial(_with_last_book, lengths))
        for name, purpose, lengths in (
            ("empty-book", "A codebook has no entry, and an escape of no bits.", (0,)),
            ("incomplete-book", "A codebook leaves one codeword free.", (*range(1, 16),)),
            ("overfull-book", "A codebook has one codeword too many.", (1, 1, 15)),
        )
    ),
    Recipe.breaking(
        "5-R11", "planes", "The low band has 14 bit planes.", partial(_grey, levels=_levels(14))
    ),
    Recipe.breaking(
        "5-R12",
        "cut",
        "The enhancement packet cuts the low band deeper than the base packet did.",
        partial(_grey, levels=_levels(2, 16), refined=_levels(2, 17)),
    ),
    Recipe.breaking(
        "6-R1", "codewords", "A payload ends inside a group of codewords.", _cut_inside_codewords
    ),
    Recipe.breaking(
        "6-R2",
        "leading-zeros",
        "A code has 32 leading zeros; its value would be 0 in a 32-bit word.",
        partial(_in_header, "aspect_numerator", ue(1 << 32)),
    ),
    Recipe.breaking("6-R3", "padding", "The last bit of padding is 1.", _set_padding),
    Recipe.breaking(
        "6-R4",
        "exceptions",
        "A group of one flag has two exceptions.",
        lambda: with_bits(
            _grey(),
            _FIRST_BASE,
            "qp_changes_usual",
            "1" + ue(2) + u(3, 0) + codewords("number.0", 0, 0),
            "qp_changes_exceptions",
        ),
    ),
    Recipe.breaking(
        "6-R4",
        "flag-run",
        "A run leads to the place just past the last flag.",
        lambda: with_bits(
            _grey(),
            _FIRST_BASE,
            "qp_changes_exceptions",
            ue(1) + u(3, 0) + codewords("number.0", 1),
        ),
    ),
    Recipe.breaking(
        "6-R5",
        "block-run",
        "A run of 63 in an intra block of the low band, which has only 63 candidates.",
        lambda: with_bits(
            _grey(levels=_levels(1, 0, 63)), _FIRST_BASE, "run_end", codewords("run.0", 127)
        ),
    ),
    Recipe.breaking(
        "12-R1",
        "picture-size",
        "A picture of 8191x4353 has too many samples.",
        lambda: with_bits(_grey(header(8161, 4353, "mono")), _HEADER, "width_minus_1", u(14, 8190)),
    ),
    Recipe.breaking(
        "12-R2", "references", "The sequence has 51 references.", partial(_tools, references=51)
    ),
    Recipe.breaking(
        "12-R2",
        "memory",
        "50 references of 2622 macroblocks, one macroblock more than fits.",
        partial(_grey, header(56 * 32 + 1, 45 * 32 + 1, "mono", references=50)),
    ),
    Recipe.breaking(None, "version", "The format version is 255.", _later_version),
    *(
        Recipe.breaking(
            None,
            name.replace("_", "-").removeprefix("reserved-"),
            f"{name} is {value}.",
            partial(_in_header, name, u(width, value)),
        )
        for name, width, value in (
            ("profile", 4, 15),
            ("reserved_tools", 8, 128),
            ("chroma_format", 3, 6),
            ("colour_range", 2, 3),
        )
    ),
    Recipe.breaking(
        None,
        "state-rule",
        "state_rule is 3.",
        lambda: with_bits(_with_last_book((1, 1)), _HEADER, "state_rule", "11"),
    ),
    Recipe.breaking(
        None,
        "base-interpolation",
        "interpolation is 3 in a base packet.",
        lambda: with_bits(_grey(_SMALL, "IP"), _SECOND_BASE, "interpolation", "11"),
    ),
    Recipe.breaking(
        None,
        "enhancement-interpolation",
        "interpolation is 3 in an enhancement packet.",
        lambda: with_bits(_grey(_SMALL, "IP"), _SECOND_ENHANCEMENT, "interpolation", "11"),
    ),
    Recipe.breaking(
        None,
        "digest-output",
        "digest_output is 2.",
        lambda: with_bits(with_digests(_grey(), ["full"]), 3, "digest_output", u(8, 2)),
    ),
]
