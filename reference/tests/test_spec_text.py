"""The ties between the specification's text and the code."""

import math
import re
from pathlib import Path

import numpy as np
import pytest

import sbvc
from lattice_banks import random_stream
from motion_models import motion_model
from sbvc.bits.packets import Kind
from sbvc.syntax import groups, levels
from sbvc.syntax.buffer import Declaration
from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.codebooks import StateRule
from sbvc.syntax.elements import PROFILES, SequenceHeader
from sbvc.syntax.events import strictly
from sbvc.syntax.requirements import REQUIREMENTS, spec_file
from sbvc.syntax.walk import Walk
from sbvc.tools import (
    bit_planes,
    compensation,
    interpolation,
    motion,
    quantiser,
    second_loop,
    transform,
)
from sbvc.tools.filter_bank import FILTER_BANKS, FilterBank
from sbvc.tools.grid import Grid
from sbvc.tools.matrices import MPEG2_MATRICES, SUBBAND_MATRICES
from sbvc.tools.motion_prediction import SUPPORT, VECTOR_BITS, Predictor
from sbvc.tools.picture_order import PictureType
from sbvc.tools.samples import PICTURE, SUBBAND
from sbvc.video.picture import CHROMA_SHIFTS, VideoFormat
from sbvc_conformance.editing import with_buffers
from sbvc_conformance.random_syntax import Style, random_sequence
from scalar import tables
from scalar.tables import SPEC, TEXT, cells

PAGES = {path.name: path.read_text(encoding="utf-8") for path in sorted(SPEC.glob("*.md"))}
CLAUSES = "\n".join(text for name, text in PAGES.items() if name[0].isdigit())
CODE = "\n".join(
    path.read_text(encoding="utf-8") for path in Path(sbvc.__file__).parent.rglob("*.py")
)
REQUIREMENT = r"\b\d+-R\d+\b"


def test_each_clause_mark_names_a_heading():
    marks = " ".join(re.findall(r"@implements\((.*?)\)", CODE, re.DOTALL))
    marked = set(re.findall(r'"((?:\d+|[A-Z])\.\d+)"', marks))
    assert "7.3" in marked
    assert marked <= set(re.findall(r"^## (\S+) ", TEXT, re.MULTILINE))


def test_equations_are_numbered_in_order_and_all_that_are_cited_exist():
    defined = re.findall(r"  \((\d+)-(\d+)\)$", CLAUSES, re.MULTILINE)
    for clause in {clause for clause, _ in defined}:
        found = [int(number) for each, number in defined if each == clause]
        assert found == list(range(1, len(found) + 1))
    cited = set(re.findall(r"\((\d+)-(\d+)\)", CODE + TEXT))
    assert ("7", "4") in cited
    assert cited <= set(defined)


def test_each_table_that_is_cited_exists_once():
    captions = re.findall(r"\*\*Table (\w+-\d+)\.\*\*", TEXT)
    assert len(captions) == len(set(captions))
    own_code = "\n".join(  # The avc folder cites H.264's tables.
        path.read_text(encoding="utf-8")
        for path in Path(sbvc.__file__).parent.rglob("*.py")
        if "avc" not in path.parts[-3:]
    )
    assert set(re.findall(r"[Tt]able\s(\w+-\d+)", own_code + TEXT)) == set(captions)


def test_each_requirement_is_stated_once_in_the_file_that_errors_point_to():
    stated = [
        (number, f"spec/{name}")
        for name, text in PAGES.items()
        for number in re.findall(r"\*\*Requirement (\S+)\.\*\*", text)
    ]
    assert sorted(stated) == sorted((number, spec_file(number)) for number in REQUIREMENTS)


def test_each_requirement_is_checked_and_no_other_is_cited():
    checked = re.findall(f'"({REQUIREMENT})",', CODE)
    assert set(checked) == set(REQUIREMENTS)
    assert set(re.findall(REQUIREMENT, TEXT)) == set(REQUIREMENTS)


def test_the_elements_of_a_trace_are_those_of_the_syntax():
    video = VideoFormat(96, 64, tags=b"Xtag")
    own = SequenceHeader(
        video,
        references=2,
        filter_bank=FilterBank((16384,), (8192,)),
        matrices=SUBBAND_MATRICES,
        transmitted_tables=(every_default_table()[0],),
    )
    model = motion_model(Predictor.LINEAR, StateRule.PREVIOUS)
    sequences = own, SequenceHeader(video, "pyramid", run_level=True, **model)
    stream = b"".join(random_sequence(0, sequence, "IPBPP", Style()) for sequence in sequences)
    stream = with_buffers(stream, {0: Declaration(1, 1)}) + random_stream(0, VideoFormat(64, 64))
    trace = []
    list(strictly(Walk(stream, tracer=lambda _: trace)))
    parts = r"((?<!^more)_run)?_(class|suffix|usual|exceptions)$"
    traced = {re.sub(parts, "", element.name) for element in trace}
    line = r"^ +(\w+)(?:\[.*\])? {2,}(?:u\(.*\)|ue|un|symbols\(\w+\)|numbers|signed|flags)$"
    written = set(re.findall(line, PAGES["04-syntax.md"], re.MULTILINE))
    in_digests, in_clause_6 = {"digest_output", "md5_byte"}, {"table_index", "padding"}
    assert traced | in_digests == written | in_clause_6


def _ranks():
    grid = Grid(4, 4, ((1, 1),))
    return sum(bit_planes.dropped_planes(cut, grid) for cut in range(16)).reshape(4, 4).tolist()


def _layers():
    layers = {}
    for profile in PROFILES:
        for second_stage in range(1 + (profile in ("subband", "single"))):
            sequence = SequenceHeader(VideoFormat(32, 32), profile, second_stage=second_stage)
            for name in ("base", "enhancement"):
                if parts := getattr(sequence, f"{name}_layer"):
                    size = "half" if parts.grid.rows == 1 else "full"
                    flags = parts.interpolation, parts.macroblocks, parts.blends, parts.quantisers
                    layers[profile, second_stage, name] = (size, parts.bands, *flags)
    return layers


#: For each table: what the specification has, and what the code has.
TABLES = {
    "2-1": (
        [tables.KINDS["picture"], tables.KINDS["subband"]],
        [(kind.fraction_bits, kind.low, kind.high) for kind in (PICTURE, SUBBAND)],
    ),
    "3-1": (
        {row[1].upper().replace(" ", "_"): int(row[0]) for row in cells("3-1")[1:]},
        {kind.name: kind.value for kind in Kind if kind != Kind.SEQUENCE},
    ),
    "4-1": (
        {key: (size, len(bands), *flags) for key, (size, bands, *flags) in tables.LAYERS.items()},
        _layers(),
    ),
    "5-1": (
        [(row[1], *map(int, row[2:5])) for row in cells("5-1")],
        [(name, 3 if shifts else 1, *(shifts or (0, 0))) for name, shifts in CHROMA_SHIFTS.items()],
    ),
    "5-2": ([row[:2] for row in cells("5-2")], [[str(t.value), t.name] for t in PictureType]),
    "5-3": (
        [row[:4] for row in cells("5-3")],
        [
            [str(t.value), t.name, *map(str, motion.VECTOR_COUNTS[:, t])]
            for t in motion.MacroblockType
        ],
    ),
    "5-4": ([row[:2] for row in cells("5-4")], [[str(p.value), p.name] for p in Predictor]),
    "5-5": ([row[:2] for row in cells("5-5")], [[str(r.value), r.name] for r in StateRule]),
    "6-1": (
        [tables.WIDTH, tables.START],
        [groups.SUFFIX_WIDTHS.tolist(), groups.CLASS_STARTS.tolist()],
    ),
    "6-2": ([least for least, _ in tables.CONTEXTS], [0, *levels.CONTEXT_STARTS]),
    "7-1": (tables.SCAN_INDEX, quantiser.to_raster(np.arange(64)[None])[0].tolist()),
    "7-2": (tables.RANK, _ranks()),
    "7-3 and 7-4": (tables.SUBBAND_MATRIX, SUBBAND_MATRICES.tolist()),
    "7-5": (tables.OTHER_MATRIX, MPEG2_MATRICES.tolist()),
    "8-1": (tables.BASIS, transform.BASIS.tolist()),
    "9-1": (tables.HYPOTHESIS_DIRECTIONS, motion.DIRECTIONS.tolist()),
    "9-2": (tables.TAPS, interpolation.TAPS.tolist()),
    "9-3": (tables.RAMP, {size: list(ramp) for size, ramp in compensation.RAMPS.items()}),
    "10-1": (
        [(row[1], *filters) for row, filters in zip(cells("10-1"), tables.FILTERS, strict=True)],
        [(name, list(bank.low), list(bank.high)) for name, bank in FILTER_BANKS.items()],
    ),
    "F-1": (
        cells("F-1"),
        [
            [str(table_id), code.name, "".join(f"{length:x}" for length in code.lengths)]
            for table_id, code in enumerate(every_default_table())
        ],
    ),
}


@pytest.mark.parametrize("number", TABLES)
def test_a_table_equals_the_codes(number):
    in_spec, in_code = TABLES[number]
    assert in_spec == in_code


def test_the_basis_and_the_ramps_follow_their_formulas():
    k, n = np.indices((8, 8))
    cosines = np.where(k, 1, 0.5**0.5) / 2 * np.cos((2 * n + 1) * k * np.pi / 16)
    assert np.rint(2**12.5 * cosines).tolist() == tables.BASIS
    for size, ramp in tables.RAMP.items():
        assert ramp == [
            round(16 * math.sin(math.pi * (k + 0.5) / 2 / size) ** 2) for k in range(size)
        ]


def test_the_word_widths_follow_from_the_tables():
    basis = int(np.abs(tables.BASIS).sum(axis=0).max())
    forward = int(np.abs(tables.BASIS).sum(axis=1).max())
    taps = int(np.abs(tables.TAPS).sum(axis=2).max())
    sample, level, step, filter_sum = SUBBAND.high, quantiser.MAX_LEVEL, 255 * 255, 32768
    products = [
        (4 * level + 2, step),
        (level, step),
        (quantiser.MAX_COEFFICIENT, basis),
        (transform.INTERMEDIATE_LIMIT, basis),
        (2 * sample, forward),
        (transform.INTERMEDIATE_LIMIT, forward),
        (sample, taps, taps),
        (sample, 2, 256),
        (SUPPORT, 128, 1 << VECTOR_BITS >> 1),
        (255, 2 * filter_sum),
        (255 * 2 * filter_sum >> 9, 2 * filter_sum),
        (sample, 3 * filter_sum),
        (16383, 3 * filter_sum),
        (second_loop.ZERO_REACH, step),
    ]
    for row, factors in zip(cells("12-1"), products, strict=True):
        assert tuple(tables.integers(row[1])) == factors
        assert int(row[2].replace(" ", "")) == math.prod(factors) < 2**31 - 2**18


def test_the_bounds_of_the_motion_parameters_follow_from_the_tables():
    signed = (tables.START[-1] + (1 << tables.WIDTH[-1])) // 2
    linear = SUPPORT * 128 * 2048 >> 6
    for bound in (signed, linear, signed + linear):
        assert f"at most {bound:_}".replace("_", " ") in PAGES["12-limits.md"]


def test_the_bounds_of_the_second_loop_follow_from_the_code():
    difference = np.full((1, 8, 8), 2 * SUBBAND.high)
    transformed = int(transform.forward_dct(difference, SUBBAND.fraction_bits).max())
    known, reach = quantiser.MAX_COEFFICIENT, second_loop.ZERO_REACH * 255 * 255 >> 6
    assert f"{transformed} + {known} = {transformed + known:_}".replace("_", " ") in TEXT
    assert f"most {reach:_} and".replace("_", " ") in TEXT


def test_the_matrices_are_those_that_sub_prints(shared):
    text = next((shared / "sources").glob("000*.txt")).read_text(encoding="utf-8")
    printed = text[text.index("Tabelle 6.2.:") : text.index("Tabelle 6.4.:")]
    rows = [[int(word) for word in line.split() if word.isdigit()] for line in printed.splitlines()]
    assert [row for row in rows if len(row) == 16] == tables.SUBBAND_MATRIX[
        0
    ] + tables.SUBBAND_MATRIX[1]


def test_the_mpeg2_matrices_are_those_that_sub_prints_but_for_the_erratum(shared):
    text = next((shared / "sources").glob("000*.txt")).read_text(encoding="utf-8")
    printed = text[text.index("Abbildung 6.3.:") : text.index("Tabelle 6.2.:")]
    rows = [[int(word) for word in line.split() if word.isdigit()] for line in printed.splitlines()]
    intra, inter = np.reshape([row for row in rows if len(row) == 8], (2, 8, 8)).tolist()
    assert inter[3][6:] == [25, 26]
    inter[3][6:] = 26, 27
    assert [intra, inter] == tables.OTHER_MATRIX


def _anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_resolve():
    broken = []
    for page in [SPEC.parent / "README.md", *SPEC.parent.glob("[!.]*/*.md")]:
        prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
            path = page.parent / (target or page.name)
            if not path.exists() or (anchor and anchor not in _anchors(path.read_text("utf-8"))):
                broken.append(f"{page}: {target}#{anchor}")
    assert broken == []


def test_the_contents_list_every_page():
    assert set(re.findall(r"\]\(([\w-]+\.md)\)", PAGES["README.md"])) == set(PAGES) - {"README.md"}
