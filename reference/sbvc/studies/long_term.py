"""What long-term memory gains in the complete coder, which LTM leaves open."""

import time
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from sbvc.dispatch import decode
from sbvc.encoder.option_values import MAX_GOP, MEMORY_PROFILES
from sbvc.encoder.options import Options
from sbvc.errors import InputError
from sbvc.studies import curves as rd
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import Point, encoded, usual_quantisers
from sbvc.studies.prediction import MEMORY
from sbvc.studies.results import Column, StudyResult, clip_table, judge, percent


def _code(clip: Clip, options: Options) -> tuple[Point, float]:
    """Also the processor seconds of the faster of two decodings."""
    assert options.qp is not None
    (stream, report), seconds = encoded(clip, options), []
    for _ in range(2):
        start = time.thread_time()
        deque(decode(stream).pictures, maxlen=0)
        seconds.append(time.thread_time() - start)
    point = Point(options.qp, len(stream), 8 * len(stream) / clip.seconds, report.psnr_y)
    return point, min(seconds)


def study(
    bench: Bench,
    *,
    refs: int = MEMORY,
    preset: str = "paper",
    quantisers: Sequence[int] | None = None,
) -> StudyResult:
    rd.require_four(quantisers)
    if refs == 1:
        raise InputError("the study compares with one reference, so give at least 2")
    bench = bench.progressive()
    common = Options(preset=preset, gop=MAX_GOP, bframes=0)
    coders = {
        f"{profile}, M = {memory}": replace(common, profile=profile, refs=memory)
        for profile in MEMORY_PROFILES
        for memory in (1, refs)
    }
    results = bench.run(
        {
            (name, label, qp): partial(_code, clip, replace(options, qp=qp))
            for name, clip in bench.clips.items()
            for label, options in coders.items()
            for qp in sorted(quantisers or usual_quantisers(options))
        }
    )
    curves: rd.Curves = {name: {label: [] for label in coders} for name in bench.clips}
    seconds = {name: dict.fromkeys(coders, 0.0) for name in bench.clips}
    for (name, label, _), (point, taken) in results.items():
        curves[name][label].append(point)
        seconds[name][label] += taken
    columns: dict[Column, dict[str, float]] = {}
    claims = []
    for profile in MEMORY_PROFILES:
        one, many = f"{profile}, M = 1", f"{profile}, M = {refs}"
        rates = rd.bd_rates(curves, one, many)
        longer = {name: 100 * each[many] / each[one] - 100 for name, each in seconds.items()}
        columns |= {percent(f"{profile} BD-rate"): rates, percent(f"{profile} decoding"): longer}
        claims += [
            judge(f"The memory saves a twentieth in {profile}", rates, "%", most=-5),
            judge(f"Decoding {profile} takes little longer", longer, "%", most=30),
        ]
    return StudyResult(
        f"The {preset} preset, with one I picture and then only P pictures, at each clip's own "
        "frame rate. Every byte counts. Decoding time is summed over the quantisers.",
        [
            clip_table("gain", f"{refs} references against one", columns),
            rd.points_table(curves),
        ],
        [rd.plot(curves)],
        claims,
    )
