"""The equivalent system, the design of lattices, their file, and the study of filter banks."""

import json
import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import as_y4m, clip
from sbvc.design import lattices
from sbvc.design.equivalent_system import EquivalentSystem, Signal, ideal_bits
from sbvc.design.lattice_model import filters_of
from sbvc.encoder.band_plan import DEFAULT_LATTICES, BandPlan, parse_split
from sbvc.encoder.filter_bank_file import bank_line
from sbvc.encoder.lattice_file import plan_line
from sbvc.studies.band_entropy import BandAccount, summary
from sbvc.studies.filter_banks import trained_plans
from sbvc.syntax.walk import Walk
from sbvc.tools.filter_bank import FILTER_BANKS
from sbvc.tools.lattice import Lattice, Stage, analyse_columns, synthesise_columns

HAAR = BandPlan(parse_split("2"), (Lattice(2, (Stage(0),)),))
ENCODE = "encode", "a.y4m", "-o", "a.sbvc", "--filter-bank"


@pytest.fixture
def quick(monkeypatch):
    for name, value in {"FINDS": 4, "GENERATIONS": 20, "STRIDES": (24,), "SWEEPS": 2}.items():
        monkeypatch.setattr(lattices, name, value)


def system_of(correlation, qp=8):
    """A separable first-order Markov source."""
    samples = np.random.default_rng(0).normal(0, 40, (128, 128))
    for _ in range(2):
        for row in range(1, len(samples)):
            samples[row] = (
                correlation * samples[row - 1] + (1 - correlation**2) ** 0.5 * samples[row]
            )
        samples = samples.T
    return EquivalentSystem([Signal(np.rint(samples).astype(np.int32), False, 1)], qp)


def test_ideal_bits_are_the_entropy():
    levels = np.random.default_rng(0).integers(-3, 9, (7, 5))
    expected = -sum(n * math.log2(n / 35) for n in Counter(levels.ravel()).values())
    assert ideal_bits(levels) == pytest.approx(expected)


def test_white_noise_meets_high_resolution_theory_with_each_bands_own_step():
    steps = np.array([0.5, 1, 1, 2])
    outcome = system_of(0, 4).run(replace(HAAR, steps=tuple(steps)))
    entropy = np.log2(math.sqrt(2 * math.pi * math.e) * 40 / (4 * steps)).mean()
    assert outcome.rate == pytest.approx(entropy, abs=0.06)
    # An error that is even from -1/3 to 2/3 of a step has the power 1/9.
    assert outcome.error == pytest.approx(np.square(4 * steps).mean() / 9, rel=0.1)


def test_rate_that_is_saved_by_more_error_is_charged_again():
    system, coarser = system_of(0.9), replace(HAAR, steps=(1.2,) * 4)
    own = system.run(HAAR)
    assert system.run(coarser).rate < 0.93 * own.rate
    assert system.fair_rate(HAAR)(coarser) == pytest.approx(own.rate, rel=0.01)
    assert system.rate_at(coarser, own.error) == pytest.approx(own.rate, rel=0.01)


@pytest.mark.parametrize("bands", [2, 4])
def test_the_models_filters_are_those_of_the_integer_lattice(bands):
    values = np.random.default_rng(1).integers(-200, 200, (3, 5 if bands == 4 else 2))
    values[:, 0] = 1, 0, 1
    lattice = Lattice(bands, tuple(Stage(k, bool(r), tuple(s)) for r, k, *s in values.tolist()))
    analysis, synthesis = filters_of(values[None].astype(float), bands)[:, 0]
    impulses, inside = np.eye(9 * bands, dtype=np.int32) << 14, slice(3 * bands, 6 * bands)
    responses = np.array(analyse_columns(impulses, lattice))[:, 4, inside]
    assert responses / 2**14 == pytest.approx(analysis, abs=0.01)
    responses = synthesise_columns(np.vsplit(impulses, bands), lattice)[inside, 4::9].T
    assert responses / 2**14 == pytest.approx(synthesis, abs=0.01)


def test_a_design_saves_rate_at_equal_error(quick):
    system, start = system_of(0.9), lattices.untrained(HAAR, 6)
    before = system.run(start)
    assert system.rate_at(lattices.optimise(system, start), before.error) < 0.98 * before.rate


def test_a_design_reaches_the_stream(cli, quick):
    Path("a.y4m").write_bytes(as_y4m(clip(64, 64, 2)))
    options = "--bands", "2(4)", "--taps", 4, "--steps", ",".join(["1"] * 18 + ["2.5"])
    done = cli("design", "lattice", "a.y4m", "-o", "l.json", *options, "--json")
    assert json.loads(done.out)["tables"][0]["rows"][-1][-1] < 0
    plan = sbvc.read_filter_bank("l.json")
    assert ([len(each.stages) for each in plan.lattices], plan.steps[-1]) == ([2, 1], 2.5)
    for split in ("2(4)", "2(1,4)"):
        assert cli(*ENCODE, "l.json", "--profile", "filterbank", "--bands", split).status == 0
        header = next(iter(Walk(Path("a.sbvc").read_bytes()))).header
        assert header.lattice_bank == replace(plan, split=parse_split(split)).bank()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("l.json", "only the filterbank profile takes lattices"),
        ("b.json --profile filterbank", "not a bank of the subband profile"),
        ("optimised --profile filterbank", "not a bank of the subband profile"),
        ("l.json --profile filterbank --bands uniform", "needs a lattice of 4 bands"),
        ("l.json --profile filterbank --bands wavelet", "10 bands, but the steps are for 4"),
    ],
)
def test_a_bank_that_does_not_fit_is_refused(cli, arguments, message):
    Path("a.y4m").write_bytes(as_y4m(clip()))
    Path("l.json").write_text(plan_line(replace(HAAR, steps=(1, 1, 1, 2))))
    Path("b.json").write_text(bank_line(FILTER_BANKS["optimised"]))
    done = cli(*ENCODE, *arguments.split())
    assert (done.status, message in done.err) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"cross":0', '"cross":512', "from -512 to 511"),
        ("false", "0", "true or false"),
        ('"bands":2', '"bands":3', "2 or 4"),
        ('"shears":[]', '"shears":[1]', "shears"),
        ("null", "[1,1,1,NaN]", "a step must be"),
        ("null", "[]", "steps are for 0"),
        ('"split":"2"', '"split":2', "must be text"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, old, new, message):
    (tmp_path / "l.json").write_text(plan_line(HAAR).replace(old, new))
    with pytest.raises(sbvc.InputError, match=message):
        sbvc.read_filter_bank(tmp_path / "l.json")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--taps 6", "multiple of 4"),
        ("--qp 1", "from 2"),
        ("--steps a", "list"),
        ("", "nothing to"),
    ],
)
def test_a_design_without_sense_is_refused(cli, arguments, message):
    grey = [(np.full((32, 32), 128, np.uint8),)] * 2
    Path("a.y4m").write_bytes(as_y4m(sbvc.Video(sbvc.VideoFormat(32, 32, chroma="mono"), grey)))
    done = cli("design", "lattice", "a.y4m", "-o", "l.json", *arguments.split())
    assert (done.status, message in done.err, Path("l.json").exists()) == (2, True, False)


def test_the_default_lattices_are_trained_ones():
    assert set(DEFAULT_LATTICES) <= {plan.lattices[0] for plan in trained_plans().values()}


def test_the_summary_of_entropy_hides_no_sparse_band():
    dense, sparse = BandAccount([990, 960], [1000, 1000], 2100), BandAccount([29, 1], [20, 0], 24)
    figures = summary([dense, sparse, BandAccount([1, 1], [0, 0], 0)])
    assert figures == pytest.approx([-3800 / 2020, 50, 30, 2, 1, 3000 / 1982, 25, 1, 9, -1])


def test_the_study_accounts_for_the_stream_and_is_lossless():
    coders = ["wavelet-6", "uniform-8"]
    result = sbvc.study("filter-banks", {"a": clip(64, 64, 2)}, coders=coders)
    rows = {table.name: table.rows for table in result.tables}
    assert [row[0] for row in rows["rates"]] == coders
    size = next(row[3] for row in rows["points"] if row[1:3] == ("wavelet-6", 5))
    bits = [row[4] for row in rows["bands"] if row[1] == 5]
    assert (len(bits), 0.7 * size < sum(bits) / 8 < size) == (30, True)
    assert result.claims[-1].verdict == "holds"
    with pytest.raises(sbvc.InputError, match="choose from uniform-4"):
        sbvc.study("filter-banks", {"a": clip()}, coders=["uniform"])
