"""SUB 6.3: weighting matrices by both ways, compared with the published ones."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from sbvc.design import weights
from sbvc.design.least_squares import Floats
from sbvc.design.signals import QUANTISERS, Pairs, signals
from sbvc.errors import InputError
from sbvc.studies.bench import Bench
from sbvc.studies.results import Column, StudyResult, Table, clip_table, decibels, judge, percent
from sbvc.tools.arrays import Ints, to_blocks
from sbvc.tools.filter_bank import FilterBank
from sbvc.tools.matrices import SUBBAND_MATRICES

WAYS = ("measured", "bilinear", "bilinear-halved")
_KINDS = ("intra", "non-intra")
_METHOD = (
    "Each picture's luma and its prediction error are quantised as in MPEG-2's test model at QP "
    "10, 20, 30 and 40, once whole and once in four bands. The measured weights give each band "
    "coefficient the error power that MPEG-2 gives it. The bilinear ones are MPEG-2's, "
    "interpolated and multiplied by the gains of the bands; halving them also allows for the low "
    "band's coefficients being half as large as the picture's."
)


def design_matrices(
    bench: Bench, pairs: Pairs, bank: FilterBank
) -> tuple[dict[str, Ints], StudyResult]:
    """The matrices of each of WAYS, and the report."""
    measured = bench.run(
        {
            (name, number): partial(_measure, *pair, bank)
            for name, listed in pairs.items()
            for number, pair in enumerate(listed)
        }
    )
    targets, by_weight = (np.sum([each[n] for each in measured.values()], axis=0) for n in (1, 2))
    for kind, signal in zip(targets, ("picture", "prediction error"), strict=True):
        if not kind.any():
            raise InputError(f"every {signal} is flat: give a natural clip that moves")
    found = weights.matched(targets, by_weight), weights.bilinear(), weights.bilinear(0.5)
    designs = dict(zip(WAYS, found, strict=True))
    tried = {**designs, "published": SUBBAND_MATRICES}
    errors = bench.run(
        {key: partial(_errors, each[0], bank, [*tried.values()]) for key, each in measured.items()}
    )
    gains: dict[str, dict[str, float]] = {way: {} for way in tried}
    for name in pairs:
        energies = np.sum([each for (clip, _), each in errors.items() if clip == name], axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            differences = 10 * np.log10(energies[0] / energies[1:]).mean(axis=(1, 2))
        for way, difference in zip(tried, differences, strict=True):
            gains[way][name] = float(difference) if np.isfinite(difference) else np.nan
    tables = [
        *(_matrix_table(way, kind, each) for way, each in designs.items() for kind in (0, 1)),
        _comparison(designs),
        clip_table(
            "psnr",
            "PSNR against MPEG-2's quantiser at the same QP, as a mean over signals and QPs",
            {decibels(way, "+.2f"): by_clip for way, by_clip in gains.items()},
        ),
    ]
    claims = [
        judge(
            f"The {way} matrices lose PSNR",
            gains[way],
            "dB",
            "-0.8 to -1.3 dB",
            least=-1.3,
            most=-0.8,
        )
        for way in WAYS[1:]
    ]
    statement = "The measured matrices keep MPEG-2's PSNR"
    claims.append(judge(statement, gains["measured"], "dB", least=-0.3, most=0.3))
    return designs, StudyResult(_METHOD, tables, [], claims)


def _measure(earlier: Ints, picture: Ints, bank: FilterBank) -> tuple[Ints, Floats, Floats]:
    both = signals(earlier, picture)
    return both, weights.target_powers(both, bank), weights.powers_by_weight(both, bank)


def _errors(both: Ints, bank: FilterBank, tried: Sequence[Ints]) -> Floats:
    """(1 + sets, 2, quantisers): the squared error of MPEG-2, then with each set of matrices."""
    energies = np.empty((1 + len(tried), 2, len(QUANTISERS)))
    for kind, index in np.ndindex(2, len(QUANTISERS)):
        plane, qp, intra = both[kind], QUANTISERS[index], kind == 0
        errors = [weights.subband_error(plane, bank, each[kind], qp, intra) for each in tried]
        energies[:, kind, index] = np.square([weights.mpeg2_error(plane, qp, intra), *errors]).sum(
            axis=(1, 2)
        )
    return energies


def _matrix_table(way: str, kind: int, matrices: Ints) -> Table:
    columns = [Column("j \\ i"), *(Column(str(i)) for i in range(16))]
    rows = [(j, *row) for j, row in enumerate(matrices[kind].tolist())]
    title = f"The {way} {_KINDS[kind]} matrix"
    return Table(f"{way}-{_KINDS[kind]}", title, columns, rows, details=way != "measured")


def _comparison(designs: Mapping[str, Ints]) -> Table:
    columns = [Column("matrix"), *(Column(f"band {n}", style=".2f") for n in range(4))]
    rows = []
    for way, matrices in designs.items():
        for kind, ratios in zip(_KINDS, matrices / SUBBAND_MATRICES, strict=True):
            medians = np.median(to_blocks(ratios, 8, 8).reshape(4, -1), axis=1)
            near = 100 * float(np.mean(np.abs(ratios - 1) <= 0.2))
            rows.append((f"{way}, {kind}", *medians.tolist(), near))
    title = "The median ratio to the weights of SUB's tables 6.3 and 6.4"
    return Table("published", title, [*columns, percent("within a fifth", ".0f")], rows)
