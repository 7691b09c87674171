"""The design procedures, their files, and coding with what they make."""

import io
import json
import math
from collections import Counter
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest

import sbvc
from clips import as_y4m, clip
from sbvc.design import ecvq
from sbvc.design.exhaustive import search
from sbvc.design.least_squares import Correlations
from sbvc.design.motion import symbols_of, train
from sbvc.design.surfaces import Surfaces
from sbvc.encoder.codebook_file import default_models, read_codebook, to_line
from sbvc.encoder.motion_model import MOTION_CODES, PREDICTORS, STATE_RULES, MotionModel, Scheme

pytestmark = pytest.mark.filterwarnings("ignore::sbvc.errors.SbvcWarning")
SCHEMES = list(product(PREDICTORS, MOTION_CODES, STATE_RULES))


def shaking(count=24):
    """Noise under a camera that moves at random."""
    random = np.random.default_rng(0)
    scene = random.integers(0, 256, (80, 80), np.uint8)
    places = random.integers(0, 5, (count, 2))
    pictures = [(scene[y : y + 48, x : x + 64].copy(),) for y, x in places]
    return sbvc.Video(sbvc.VideoFormat(64, 48, chroma="mono"), pictures)


@pytest.fixture(scope="module")
def surfaces():
    return Surfaces({"a": [picture[0] for picture in shaking().pictures]}, 2)


@pytest.mark.equation("LTM-3.1", "LTM-3.2")
@pytest.mark.parametrize("at_once", [500, 2000])
def test_an_ecvq_iteration_equals_the_scalar_steps(monkeypatch, at_once):
    monkeypatch.setattr(ecvq, "_COSTS_AT_ONCE", at_once)
    vectors = np.random.default_rng(1).laplace(size=(200, 2))
    words, lengths = list(vectors[:8]), [3] * 8
    iterations = list(ecvq.design(vectors, vectors[:8], 0.8))
    assert len(iterations) > 2
    for ours in iterations:
        cells = {}
        for v in vectors:
            costs = [math.dist(v, w) ** 2 + 0.8 * n for w, n in zip(words, lengths, strict=True)]
            cells.setdefault(costs.index(min(costs)), []).append(v)
        cells = [cells[index] for index in sorted(cells)]
        words = [sum(cell) / len(cell) for cell in cells]
        lengths = [-math.log2(len(cell) / 200) for cell in cells]
        error = sum(math.dist(v, w) ** 2 for c, w in zip(cells, words, strict=True) for v in c)
        bits = sum(len(cell) * n for cell, n in zip(cells, lengths, strict=True))
        assert ours.codewords == pytest.approx(np.array(words))
        assert (ours.rate, ours.cost) == pytest.approx((bits / 200, (error + 0.8 * bits) / 200))


@pytest.mark.equation("LTM-3.2")
def test_entropy_counts_rare_values_and_not_absent_ones():
    assert ecvq.entropy(np.array([4, 0, 2, 1, 1])) == 1 / 2 + 2 / 4 + 3 / 8 + 3 / 8


def test_ecvq_finds_the_lloyd_max_quantiser():
    vectors = np.random.default_rng(0).normal(size=(40000, 1))
    *_, last = ecvq.design(vectors, ecvq.first_codewords(vectors, 4), 0, 1e-6)
    assert last.codewords.ravel() == pytest.approx([-1.510, -0.453, 0.453, 1.510], abs=0.04)
    assert last.distortion == pytest.approx(0.1175, abs=0.004)


def test_erratum_4_the_printed_test_would_stop_while_the_cost_falls(surfaces):
    costs = [each.cost for each in train(surfaces, Scheme(), 10000, threshold=0.005)]
    assert (costs[1] - costs[0]) / costs[0] < 0.005
    falls = [(before - now) / now for before, now in pairwise(costs)]
    assert min(falls[:-1]) > 0.005 >= falls[-1]


@pytest.mark.equation("LTM-3.5", "LTM-3.6", "LTM-3.7", "LTM-3.9", "LTM-3.10", "LTM-3.11")
@pytest.mark.equation("LTM-3.8", "LTM-3.12", "LTM-3.14", "LTM-3.15")
def test_the_weights_are_those_of_least_squares():
    random = np.random.default_rng(2)
    support = random.integers(-9, 9, (5, 300)).cumsum(axis=0)
    values = (support[0] + 2 * support[3]) // 3 + random.integers(-2, 3, 300)
    sums, any_weights = Correlations.of(values, support), random.normal(size=5)
    assert sums.error(any_weights) == pytest.approx(np.sum((values - any_weights @ support) ** 2))
    fitted = np.linalg.lstsq(support.T, values, rcond=None)[0]
    assert sums.solve("x") == pytest.approx(fitted)
    assert sums.error(sums.integer_weights("x") / 64) <= sums.error(np.rint(64 * fitted) / 64)


@pytest.mark.equation("LTM-3.8", "LTM-3.15")
def test_erratum_5_the_matrix_is_not_toeplitz():
    """In a field that is constant along rows, left neighbours agree and upper ones do not."""
    field = np.random.default_rng(0).integers(-9, 10, (400, 1)).repeat(3, axis=1)
    support = np.stack([field[1:, 0], field[:-1, 1], field[:-1, 0], field[:-1, 2]])
    auto = Correlations.of(field[1:, 1], support).auto
    assert (auto == sum(np.outer(m, m) for m in support.T)).all()
    assert auto[1, 2] > 5 * abs(auto[0, 1])


@pytest.mark.equation("LTM-3.4")
def test_the_symbols_are_differences_from_the_prediction(surfaces):
    weights = np.zeros((3, 22), int)
    weights[:, 0] = 64
    model = MotionModel(Scheme("linear"), 2, weights)
    match = next(search(surfaces.of("a"), model, 0))
    from_left = np.diff(match.parameters, axis=1, prepend=0).reshape(-1, 3)
    assert match.parameters.any()
    assert (symbols_of([match], model)[:, :3] == from_left).all()
    by_state = MotionModel(Scheme("linear", finite_state="previous"), 2, weights)
    times = match.parameters[..., 2] = 1 - np.eye(3, 4, dtype=int)
    expected = np.column_stack([from_left[:, :2], times.ravel(), [0, *times.ravel()[:-1]]])
    assert (symbols_of([match], by_state) == expected).all()


@pytest.mark.parametrize(
    "words", ["none joint off", "linear joint previous", "median5 joint predicted"]
)
def test_training_brings_the_rate_near_the_entropy(surfaces, words):
    first, *_, last = train(surfaces, Scheme(*words.split()))
    symbols = symbols_of(list(search(surfaces.of("a"), last.model, 150)), last.model).tolist()
    counts, states = Counter(map(tuple, symbols)), Counter(symbol[3] for symbol in symbols)
    entropy = sum(n * math.log2(states[key[3]] / n) for key, n in counts.items()) / len(symbols)
    assert last.entropies == pytest.approx((entropy,))
    assert entropy <= last.measure.rate < first.measure.rate == 11


def round_trip(**options):
    stream, recon = io.BytesIO(), []
    chosen = sbvc.Options(bframes=0, base_share="natural", **options)
    sbvc.encode(shaking(4), stream, chosen, on_picture=recon.append)
    assert np.array_equal(list(sbvc.decode(stream.getvalue()).pictures), recon)
    return stream.getvalue()


def test_every_scheme_decodes_from_the_stream_alone():
    streams = {
        round_trip(
            profile=("single", "subband")[number // 3 % 2],
            refs=(3, 50, 10, 1, 2)[number % 5],
            motion_prediction=predictor,
            motion_codes=codes,
            finite_state=rule,
        )
        for number, (predictor, codes, rule) in enumerate(SCHEMES)
    }
    assert len(streams) == 24
    assert len({round_trip(refs=3, motion_prediction=name) for name in PREDICTORS}) == 4
    assert round_trip(refs=3) == round_trip(refs=3, motion_prediction="median3", finite_state="off")


@pytest.mark.parametrize("words", SCHEMES, ids="-".join)
def test_the_defaults_fit_every_memory(words):
    for memory in range(1, 51):
        books = default_models()[Scheme(*words)].fitted(memory).books
        assert len(books.by_state) == (1 if words[2] == "off" else memory)
        for book in books.by_state:
            assert book.code.is_complete
            assert min(book.lengths) > 0
            assert np.abs(book.entries[:, -1]).max() < memory


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"profile": "pyramid", "refs": 2}, "only one reference; .*filterbank, avc"),
        ({"profile": "simulcast", "motion_codes": "joint"}, "single and subband"),
        ({"finite_state": "next"}, "unknown finite state"),
        ({"codebook": "book.json"}, "read_codebook"),
    ],
)
def test_options_are_checked(options, message):
    with pytest.raises(sbvc.InputError, match=message):
        sbvc.Options(**options)


def test_a_designed_file_goes_to_encode(cli):
    Path("a.y4m").write_bytes(as_y4m(shaking()))
    scheme = "--motion-prediction", "linear", "--finite-state", "predicted"
    done = cli("design", "motion", "a.y4m", "--refs", 2, *scheme, "-o", "b.json")
    assert done.out.split()[:3] == ["iteration", "R(x)", "H(x)"]
    model = read_codebook("b.json")
    assert to_line(model) == Path("b.json").read_text()
    common = "encode", "a.y4m", "--frames", 4, "--bframes", 0, "--base-share", "natural", "-o", "-"
    stream = cli(*common, "--codebook", "b.json").data
    assert stream == round_trip(refs=2, codebook=model) != cli(*common, "--refs", 2, *scheme).data
    assert round_trip(codebook=model) == stream != round_trip(refs=1, codebook=model)
    assert "only one" in cli(*common, "--codebook", "b.json", *scheme).err


@pytest.mark.parametrize(
    ("count", "message"), [(2, "only fill the memory"), (5, "needs 220"), (24, "singular")]
)
def test_training_says_why_it_fails(cli, count, message):
    still = shaking(1)
    Path("a.y4m").write_bytes(as_y4m(sbvc.Video(still.format, still.pictures * count)))
    done = cli("design", "motion", "a.y4m", "--refs", 2, "--motion-prediction", "linear", "-o", "b")
    assert (done.status, message in done.err, Path("b").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"version": 2}, 3, "upgrade"),
        ({"format": "other"}, 2, "not a codebook"),
        ({"refs": True}, 2, '"refs" must'),
        ({"predictor": []}, 2, '"predictor" must'),
        ({"predictor": "linear"}, 2, "3x22"),
        ({"finite_state": "previous"}, 2, "list of 10"),
        ({"state_books": [{"entries": [[0]], "lengths": [1, 2]}]}, 2, "complete prefix code"),
        ({"state_books": [{"entries": [[0, 1]], "lengths": [1, 1]}]}, 2, "1x1"),
        (None, 2, "JSON breaks"),
    ],
)
def test_bad_files_are_refused(cli, change, status, message):
    line = to_line(default_models()[Scheme()])
    Path("b.json").write_text(json.dumps(json.loads(line) | change) if change else line[:99])
    done = cli("encode", "a.y4m", "--codebook", "b.json", "-o", "out")
    assert (done.status, message in done.err) == (status, True)


def test_the_ecvq_command(cli):
    np.save("v.npy", [[0, 0], [0, 2], [90, 0], [90, 2]])
    done = cli("design", "ecvq", "v.npy", "--codewords", 2, "--json", "-o", "q.json")
    assert json.loads(done.out)["iterations"][-1] == {"D": 1, "R": 1, "J": 151}
    assert json.loads(Path("q.json").read_text())["codewords"] == [[0, 1], [90, 1]]
    assert "too little data" in cli("design", "ecvq", "v.npy", "-o", "r.json").err
    Path("a.y4m").write_bytes(as_y4m(clip()))
    assert "over 288 vectors" in cli("design", "ecvq", "a.y4m", "-o", "r.json").err
    assert "vector quantiser" in cli("encode", "a.y4m", "--codebook", "r.json", "-o", "out").err
