"""What all studies share: verdicts, interpolation, executors and output files."""

import csv
import json
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest

import sbvc
from clips import as_y4m, clip
from sbvc.cli.main import SUBCOMMANDS
from sbvc.studies import curves
from sbvc.studies.bench import Bench, load
from sbvc.studies.catalogue import NAMES
from sbvc.studies.coders import Point
from sbvc.studies.results import judge

QUICK = "study", "bit-planes", "--quantisers", "12,20"


@pytest.mark.parametrize(
    ("figures", "verdict", "met_on"),
    [
        ((4, 16), "holds", 1),
        ((4, 17), "does not hold", 1),
        ((0, 0), "does not hold", 0),
        ((4, math.nan), "undecided", 1),
    ],
)
def test_a_verdict_follows_from_the_mean(figures, verdict, met_on):
    claim = judge("", dict(zip("ab", figures, strict=True)), "%", above=0, most=10)
    assert (claim.verdict, claim.met_on) == (verdict, met_on)


def test_curves_are_read_between_their_points_only():
    curve = [(400, 36), (100, 30), (800, math.inf)]
    assert curves.psnr_at(curve, 200) == pytest.approx(33)
    assert curves.rate_at(curve, 33) == pytest.approx(200)
    outside = curves.psnr_at(curve, 99), curves.psnr_at(curve, 500), curves.rate_at(curve, 37)
    assert all(map(math.isnan, outside))


@pytest.mark.parametrize(
    ("other", "quantisers"), [(8, [6, 10]), (4, [3, 6, 10]), (12, [6, 10, 20])]
)
def test_a_curve_is_extended_only_where_it_falls_short(other, quantisers):
    def coder(_, quantiser):
        return lambda: Point(quantiser, 0, 1000 / quantiser, 50 - quantiser)

    bench = Bench({"a": load("a", clip(), 1)})
    measured = curves.measure(bench, {"kept": (coder, (10, 6)), "other": (coder, [other])})
    curves.extend(bench, measured, "kept", coder, "other", (1, 255))
    assert [point.quantiser for point in measured["a"]["kept"]] == quantisers


def test_jobs_run_in_processes_that_share_nothing():
    clips = {"a": clip()}
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        result = sbvc.study("snr-split", clips, executor=executor)
    assert result == sbvc.study("snr-split", clips)


def test_every_study_is_a_command():
    assert set(NAMES) <= set(SUBCOMMANDS["study"])


@pytest.mark.parametrize(
    ("name", "clips", "settings", "message"),
    [
        ("nothing", {"a": clip()}, {}, "unknown study"),
        ("overlap", {"a": clip()}, {"coders": []}, "no setting 'coders'"),
        ("overlap", {"a": clip()}, {"qp": 256}, "qp must be"),
        ("overlap", "a.y4m", {}, "list of file names"),
        ("overlap", [], {}, "at least one clip"),
        ("overlap", {"a": sbvc.Video(clip().format, [])}, {}, "a: there are no pictures"),
        ("scalability", {"a": clip()}, {"coders": ["single", "h264"]}, "two or more"),
    ],
)
def test_wrong_requests_are_explained(name, clips, settings, message):
    with pytest.raises(sbvc.InputError, match=message):
        sbvc.study(name, clips, **settings)


def test_files_hold_the_report_and_no_formula(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    Path("=1+1;@ü.y4m").write_bytes(as_y4m(clip()))
    result = cli(*QUICK, "=1+1;@ü.y4m", "--json", "-o", "new/out")
    assert result.status == 0
    assert "plot extra" in result.err
    assert Path("new/out/bit-planes.json").read_bytes() == result.data
    with Path("new/out/bit-planes-bits.csv").open(encoding="utf-8-sig", newline="") as file:
        row = list(csv.reader(file))[1]
    assert row[0] == "'=1+1;'@ü.y4m"
    assert list(map(float, row[1:5])) == json.loads(result.out)["tables"][0]["rows"][0][1:5]


def test_plots_take_a_name_as_text(cli):
    pytest.importorskip("matplotlib")
    Path("$x^$.y4m").write_bytes(as_y4m(clip()))
    assert cli(*QUICK, "$x^$.y4m", "-o", "out").status == 0
    assert Path("out/bit-planes-saving.png").read_bytes().startswith(b"\x89PNG")


def test_an_output_that_cannot_be_written_is_refused_first(cli):
    Path("a.y4m").write_bytes(as_y4m(clip()))
    result = cli(*QUICK, "a.y4m", "-o", "a.y4m/out")
    assert (result.status, result.out) == (2, "")
    assert "not a directory" in result.err
