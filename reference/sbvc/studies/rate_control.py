"""RATE's table 1: four controllers over six buffer sizes, and a channel whose rate halves."""

import statistics
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from sbvc.encoder.control.catalogue import CONTROLLERS
from sbvc.encoder.control.delay import Pipeline
from sbvc.encoder.option_values import MAX_GOP
from sbvc.encoder.options import Options
from sbvc.encoder.report import PictureReport, Report
from sbvc.studies.bench import Bench, Clip
from sbvc.studies.coders import encoded
from sbvc.studies.results import (
    Cell,
    Column,
    Plot,
    StudyResult,
    Table,
    decibels,
    judge,
    mean,
    percent,
)

BUFFERS = 0.1, 0.25, 0.5, 0.75, 1, 2
#: The buffer with which the channel halves, and which the plots show.
SHOWN = 0.5
CONTROLS = ("m4", "m4mb", "tmn8", "flexr", "tm5")
QCIF, CIF = 176 * 144, 352 * 288
#: Table 1's bit rates and frame rates, by the picture size that they are for.
SCENARIOS = {QCIF: [(10_000, 7.5)], CIF: [(128_000, 15.0), (1_024_000, 30.0)]}


@dataclass(frozen=True)
class Scenario:
    clip: Clip
    bitrate: int


@dataclass(frozen=True)
class Run:
    """`seconds` is processor time."""

    report: Report
    seconds: float


Runs = Mapping[tuple[str, float, str], Run]


def _scenarios(clips: Mapping[str, Clip]) -> dict[str, Scenario]:
    """Those of the nearer size, with the rate scaled to the clip's own size."""
    found = {}
    for name, clip in clips.items():
        samples, (pictures, seconds) = (
            clip.format.width * clip.format.height,
            clip.format.frame_rate,
        )
        size = QCIF if samples < 2 * QCIF else CIF
        for rate, frame_rate in SCENARIOS[size]:
            step = max(round(pictures / seconds / frame_rate), 1)
            video = replace(clip.format, frame_rate=(pictures, seconds * step))
            bitrate = max(rate * samples // size, SCENARIOS[QCIF][0][0])
            label = f"{name}, {bitrate / 1000:g} kbit/s, {video.pictures_per_second:.3g} fps"
            found[label] = Scenario(Clip(video, clip.pictures[::step]), bitrate)
    return found


def _code(clip: Clip, options: Options) -> Run:
    start = time.thread_time()
    return Run(encoded(clip, options)[1], time.thread_time() - start)


def study(bench: Bench, *, profile: str = "single", preset: str = "paper") -> StudyResult:
    scenarios = _scenarios(bench.progressive().clips)
    common = Options(profile=profile, preset=preset, gop=MAX_GOP, bframes=0, base_share="natural")
    jobs, halving = {}, {}
    for name, each in scenarios.items():
        channel = [(0, each.bitrate), (each.clip.seconds / 2, each.bitrate // 2)]
        for control in CONTROLS:
            options = replace(common, rate_control=control, channel=channel, buffer=SHOWN)
            halving[name, SHOWN, control] = partial(_code, each.clip, options)
            for buffer in BUFFERS:
                options = replace(options, channel=None, bitrate=each.bitrate, buffer=buffer)
                jobs[name, buffer, control] = partial(_code, each.clip, options)
    runs, halved = bench.run(jobs), bench.run(halving)
    fixed = bench.run(
        {
            name: partial(_code, each.clip, replace(common, qp=_usual_qp(runs[name, 1, "flexr"])))
            for name, each in scenarios.items()
        }
    )

    def lead(name: str, other: str) -> float:
        psnr = {key: run.report.psnr_y for key, run in runs.items()}
        return mean(psnr[name, size, "flexr"] - psnr[name, size, other] for size in BUFFERS)

    others = [control for control in CONTROLLERS if control != "flexr"]
    leads = {name: mean(lead(name, other) for other in others) for name in scenarios}
    over_best = {name: min(lead(name, other) for other in others) for name in scenarios}
    return StudyResult(
        f"The {profile} profile with the {preset} preset, one I picture and then P pictures. A "
        "skipped picture counts in the luma PSNR as the repeat that is shown. Every byte counts. "
        "tm5, which looks ahead, is there for comparison.",
        [_grid(scenarios, runs), _keeping(scenarios, runs, halved, fixed), _delays(scenarios)],
        _plots(scenarios, halved),
        [
            judge("FlexR is ahead of the other three", leads, "dB", "up to 0.25 dB", above=0),
            judge("FlexR is ahead of the best of them", over_best, "dB", above=0),
        ],
        [
            f"{name} lasts under 4 s, too short to judge its mean rate"
            for name, each in scenarios.items()
            if each.clip.seconds < 3.99
        ],
    )


def _usual_qp(run: Run) -> int:
    return round(statistics.median(picture.qp for picture in run.report.pictures))


def _grid(scenarios: Mapping[str, Scenario], runs: Runs) -> Table:
    rows = [
        (name, size, *(runs[name, size, control].report.psnr_y for control in CONTROLS))
        for name in scenarios
        for size in BUFFERS
    ]
    columns = Column("scenario"), Column("buffer", "s", "g"), *map(decibels, CONTROLS)
    return Table("grid", "Luma PSNR, as in RATE table 1", columns, rows)


def _keeping(
    scenarios: Mapping[str, Scenario], runs: Runs, halved: Runs, fixed: Mapping[str, Run]
) -> Table:
    rows = []
    for name, each in scenarios.items():
        for control in CONTROLS:
            own = {size: runs[name, size, control] for size in BUFFERS}
            late = halved[name, SHOWN, control].report.pictures[-(len(each.clip.pictures) // 2) :]
            rows.append(
                (
                    name,
                    control,
                    max(
                        (100 * r.report.bitrate / each.bitrate - 100 for r in own.values()), key=abs
                    ),
                    max(_fullest(r.report.pictures, each.bitrate * s) for s, r in own.items()),
                    _fullest(late, each.bitrate // 2 * SHOWN),
                    sum(picture.skipped for run in own.values() for picture in run.report.pictures),
                    mean(run.seconds for run in own.values()) / max(fixed[name].seconds, 1e-3),
                )
            )
    columns = (
        *(Column("scenario"), Column("control"), percent("worst rate")),
        *(percent("fullest", ".0f"), percent("after halving", ".0f")),
        *(Column("skipped"), Column("time over a fixed qp", style=".2f")),
    )
    return Table("keeping", "Rate, buffer and time, over all buffer sizes", columns, rows)


def _fullest(pictures: Sequence[PictureReport], size: float) -> float:
    return 100 * max(picture.buffer_bits or 0 for picture in pictures) / size


def _delays(scenarios: Mapping[str, Scenario]) -> Table:
    rows: list[Sequence[Cell]] = []
    for name, each in scenarios.items():
        video = each.clip.format
        count = -(-video.width // 16) * -(-video.height // 16)
        line = Pipeline(count, 1 / Fraction(*video.frame_rate))
        times = line.stage_time, line.coding_time, line.buffered_coding_time, line.added_delay
        rows.append((name, *(float(1000 * each) for each in times)))
    columns = (Column(name, "ms", ".2f") for name in ("t_BLOCKMB", "t_COD", "t_CODF", "t_V"))
    return Table("delay", "The delay model of RATE 5", (Column("scenario"), *columns), rows)


def _plots(scenarios: Mapping[str, Scenario], halved: Runs) -> list[Plot]:
    def over_time(field: str) -> dict[str, dict[str, list[tuple[float, float]]]]:
        return {
            name: {
                control: [
                    (picture.number / each.clip.format.pictures_per_second, getattr(picture, field))
                    for picture in halved[name, SHOWN, control].report.pictures
                ]
                for control in CONTROLS
            }
            for name, each in scenarios.items()
        }

    title = f"The channel's rate halves in the middle; the buffer holds {SHOWN} s"
    return [
        Plot("buffer", title, "time (s)", "buffer (bits)", over_time("buffer_bits")),
        Plot("quality", title, "time (s)", "luma PSNR (dB)", over_time("psnr_y")),
    ]
