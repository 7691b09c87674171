"""Fuzzing the reference codec: `python -m sbvc_conformance.fuzz --count N --seed S`.

Each stream is a vector with a few mutations, and nearly always with its checksums repaired, so
that the damage reaches the parsers. Anything but an SbvcError is a failure.
"""

import io
import signal
import sys
import traceback
import warnings
from argparse import ArgumentParser
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate
from pathlib import Path
from random import Random

import sbvc
from sbvc.audit.trace import Entry, TracedPacket
from sbvc.audit.trace_forms import TextForm
from sbvc.bits.packets import Kind, Packet, pack, read_packets
from sbvc.bits.reader import BitReader
from sbvc.cli.arguments import positive
from sbvc.cli.messages import Progress, say
from sbvc.dispatch import identify, trace, validate
from sbvc.encoder.option_values import PROFILES
from sbvc.syntax import elements
from sbvc.syntax.code_tables import every_default_table
from sbvc.syntax.codebooks import StateRule
from sbvc.syntax.elements import LAYERS
from sbvc.syntax.sequence_header import read_sequence_header
from sbvc.tools.motion import MacroblockType
from sbvc.tools.motion_prediction import Predictor
from sbvc_conformance.avc import fuzzing
from sbvc_conformance.avc.units import Unit, joined, units_of
from sbvc_conformance.draws import Draws
from sbvc_conformance.families.long_term import Aim, aimed
from sbvc_conformance.manifest import shipped_folder
from sbvc_conformance.random_bands import drawn_bank, halves, quarters
from sbvc_conformance.random_syntax import Style, random_sequence
from sbvc_conformance.shaping import header

MAX_SEED_BYTES = 4096
#: A stream that states larger pictures is parsed only down to its picture headers.
MAX_DECODED_SAMPLES = 1 << 15
CPU_SECONDS = 20.0
#: A stream may take so much memory, and so much more for each sample of each stored picture.
FIXED_BYTES, BYTES_PER_SAMPLE = 32 << 20, 100
_PICTURES_BESIDE_REFERENCES = 8
_KINDS = (*4 * list(Kind), *range(16))


@dataclass(frozen=True)
class Piece:
    """A packet or unit to mutate, with the (start, width) in its payload of each known element."""

    kind: int
    payload: bytes
    groups: Sequence[Sequence[tuple[int, int]]] = ()


@dataclass(frozen=True)
class Failure:
    number: int
    driver: str
    stream: bytes
    traceback: str


@dataclass
class Result:
    """`verdicts` counts the streams by the first requirement that they break."""

    verdicts: Counter[str] = field(default_factory=Counter)
    failures: list[Failure] = field(default_factory=list)


class HangError(Exception):
    """A driver has used up its processor time."""


def _pieces(stream: bytes) -> list[Piece]:
    """None of a stream that is invalid already, as its parsing would end before most damage."""
    entries: list[Entry] = []
    try:
        trace(stream, entries.append)
    except sbvc.SbvcError:
        return []
    pieces = []
    for traced in entries:
        if not isinstance(traced, TracedPacket):
            return []
        packet, groups = traced.packet, []
        for element in traced.parsed:
            widths = element.widths.tolist()
            starts = accumulate(widths, initial=element.bit - packet.payload_bit)
            groups.append([each for each in zip(starts, widths, strict=False) if each[1]])
        pieces.append(Piece(packet.kind, packet.payload, [group for group in groups if group]))
    return pieces


def _avc_pieces(stream: bytes) -> list[Piece]:
    with suppress(sbvc.SbvcError):
        if not validate(stream):
            return [Piece(*unit, fuzzing.fields(unit)) for unit in units_of(stream)]
    return []


def _miniatures() -> Iterator[bytes]:
    """For each profile, streams with several kinds of picture that cost less than any vector."""
    sparse = Style(largest_level=1, density=0.03, high_blocks=0.1, low_blocks=0.3)
    empty = Style(largest_level=1, high_blocks=0, low_blocks=0, splits=False, truncates=False)
    for profile in elements.PROFILES:
        small = partial(header, 9, 5, "mono", profile=profile)
        if profile == "filterbank":
            small = partial(small, lattice_bank=drawn_bank(Draws(0), halves(halves()), (2, 2)))
            yield random_sequence(
                0, small(lattice_bank=drawn_bank(Draws(0), quarters())), "I", sparse
            )
        plain, fine = small(), profile == "subband"
        staged = partial(small, second_stage=profile in ("subband", "single"))
        for sequence, pattern, style in (
            (replace(plain, format=replace(plain.format, tags=b"Xa")), "I", sparse),
            (small(transmitted_tables=tuple(every_default_table()[:2])), "I", sparse),
            (staged(run_level=True), "I", replace(sparse, largest_level=20, low_blocks=0.7)),
            (plain, "IP", empty),
            (staged(quarter_sample=True, fine_motion=fine), "IP", empty),
            (small(base_overlap=True), "IBP", empty),
            (small(field_order="top-first", field_rate=True), "IPS", empty),
            (small(references=2), "IPSP", empty),
            (small(hierarchical=True, top_level=1), "IBBBI", empty),
        ):
            legal = pattern.replace("B", "P") if sequence.lattice_bank else pattern
            yield random_sequence(pattern, sequence, legal, style)
        moving = replace(empty, types=(MacroblockType.FORWARD,))
        for predictor, books in (
            (Predictor.NONE, (StateRule.NONE, False)),
            (Predictor.MEDIAN5, (StateRule.PREVIOUS, True)),
            (Predictor.LINEAR, (StateRule.PREDICTED, True)),
        ):
            aim = Aim(books, book_size=1, style=moving)
            yield aimed(profile, small(references=2, predictor=predictor), "IP", aim)


def _profile_of(pieces: list[Piece]) -> str:
    first = next(piece for piece in pieces if piece.kind == Kind.SEQUENCE)
    return read_sequence_header(BitReader(first.payload)).profile


class Mutator:
    """Makes mutated streams from miniatures and a folder's small streams, favouring the least."""

    def __init__(self, folder: Path, profile: str | None = None) -> None:
        paths = sorted(folder.rglob("*.sbvc"))
        streams = [path.read_bytes() for path in paths if path.stat().st_size <= MAX_SEED_BYTES]
        packets = [_pieces(stream) for stream in streams if not identify(stream)[0]]
        units = [_avc_pieces(stream) for stream in streams if identify(stream)[0]]
        if not any(packets + units):
            raise sbvc.InputError(
                f"{folder}: no valid .sbvc stream of up to {MAX_SEED_BYTES} bytes"
            )
        packets += map(_pieces, _miniatures())
        units += map(_avc_pieces, fuzzing.miniatures())
        self._packets = [seed for seed in packets if seed and profile in (None, _profile_of(seed))]
        self._units = [seed for seed in units if seed]
        self._profiles = [profile] if profile else PROFILES

    def stream(self, random: Random) -> bytes:
        is_avc = random.choice(self._profiles) == "avc"
        seeds = self._units if is_avc else self._packets
        # The time that a stream takes goes with its groups of elements and its size.
        costs = (sum(len(each.groups) + len(each.payload) / 4 for each in seed) for seed in seeds)
        pieces, donor = map(list, random.choices(seeds, [cost**-3 for cost in costs], k=2))
        for _ in range(random.choice((1, 1, 1, 2, 3))):
            at = random.randrange(len(pieces))
            if random.random() < 0.8:
                pieces[at] = _with_other_bits(random, pieces[at])
            else:
                _rearrange(random, pieces, at, donor, fuzzing.KINDS if is_avc else _KINDS)
        if is_avc:
            data = joined(Unit(piece.kind, piece.payload) for piece in pieces)
        else:
            data = b"".join(pack(piece.kind, piece.payload) for piece in pieces)
        return _with_other_bytes(random, data) if random.random() < 0.05 else data


def _with_other_bits(random: Random, piece: Piece) -> Piece:
    """Replace one syntax element, or some stretch of bits."""
    size = 8 * len(piece.payload)
    bits = f"{int.from_bytes(piece.payload):0{size}b}"[:size]
    if piece.groups and random.random() < 0.7:
        start, width = random.choice(random.choice(piece.groups))
        new_width = random.choice((width, width, width, random.randint(1, 70)))
    else:
        start, width = random.randint(0, size), random.choice((0, 1, 1, 8, size))
        new_width = random.choice((0, 1, 8, 64, 512))
    noise = f"{random.getrandbits(new_width):0{new_width}b}"[:new_width]
    long_code = "0" * (new_width // 2) + "1" + noise[: new_width // 2]
    new = random.choice((noise, noise, "0" * new_width, "1" * new_width, long_code))
    bits = bits[:start] + new + bits[start + width :]
    bits += "0" * (-len(bits) % 8)
    return Piece(piece.kind, int(bits or "0", 2).to_bytes(len(bits) // 8), piece.groups)


def _rearrange(
    random: Random, pieces: list[Piece], at: int, donor: list[Piece], kinds: Sequence[int]
) -> None:
    """Drop, repeat, move or relabel a packet, or bring in those of another stream."""
    piece, action = pieces[at], random.randrange(6)
    if action < 2 and len(pieces) > 1:
        del pieces[at]
    if action in (1, 2):
        pieces.insert(random.randint(0, len(pieces)), piece)
    elif action == 3:
        pieces[at] = Piece(random.choice(kinds), piece.payload, piece.groups)
    elif action == 4:
        pieces[at] = random.choice(donor)
    elif action == 5:
        pieces[at + 1 :] = donor[random.randrange(len(donor)) :]


def _with_other_bytes(random: Random, data: bytes) -> bytes:
    """Damage that the packet layer has to deal with."""
    start, gone = random.randrange(len(data)), random.choice((0, 1, 4, len(data)))
    return data[:start] + random.randbytes(random.choice((0, 1, 4))) + data[start + gone :]


def _stated_size(stream: bytes) -> tuple[int, int]:
    """The most luma samples, and the most references, that a legal sequence header states."""
    if identify(stream, search=True)[0]:
        return fuzzing.stated_size(stream)
    samples = references = 0
    with suppress(sbvc.SbvcError):
        for packet in read_packets(stream, search=True):
            if isinstance(packet, Packet) and packet.kind == Kind.SEQUENCE:
                with suppress(sbvc.SbvcError):
                    found = read_sequence_header(BitReader(packet.payload))
                    stated = max(found.format.width, 32) * max(found.format.height, 32)
                    samples, references = max(samples, stated), max(references, found.references)
    return samples, references


def _trace(stream: bytes) -> None:
    form = TextForm(len)

    def emit(entry: Entry) -> None:
        if isinstance(entry, TracedPacket):
            form.packet(entry, entry.elements())

    trace(stream, emit)


def _drivers(stream: bytes, random: Random, is_large: bool) -> dict[str, Callable[[], object]]:
    """Validation, which parses everything, and one of the other jobs with drawn options."""
    kept, layer = random.choice((None, "base", "enhancement")), random.choice(LAYERS)
    rate = random.choice((1, 20_000)) if random.random() < 0.3 and not is_large else None
    jobs: dict[str, Callable[[], object]] = {
        "info": lambda: sbvc.info(stream),
        "extract": lambda: sbvc.extract(
            stream, io.BytesIO(), layer=None if rate else kept, drop_b=not kept, bitrate=rate
        ),
    }
    if identify(stream)[0]:
        jobs["extract"] = lambda: sbvc.extract(stream, io.BytesIO(), layer=kept or "base")
    if is_large:
        return jobs
    jobs |= {
        "trace": lambda: _trace(stream),
        "decode": lambda: deque(sbvc.decode_pictures(stream, layer), 0),
        "conceal": lambda: deque(sbvc.decode_pictures(stream, layer, conceal=True), 0),
    }
    name = random.choice(list(jobs))
    return {"validate": lambda: sbvc.validate(stream), name: jobs[name]}


@contextmanager
def _limited(seconds: float, memory: int) -> Iterator[None]:
    """Raise HangError or MemoryError in a block that takes more than this."""
    import resource  # Not every system has it.

    def stop(*_: object) -> None:
        raise HangError(f"still running after {seconds} s of processor time")

    limits = resource.getrlimit(resource.RLIMIT_AS)
    allowed = (
        int(Path("/proc/self/statm").read_bytes().split()[0]) * resource.getpagesize() + memory
    )
    if limits[0] != resource.RLIM_INFINITY:
        allowed = min(allowed, limits[0])
    handler = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    resource.setrlimit(resource.RLIMIT_AS, (allowed, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, handler)


def _try(number: int, stream: bytes, random: Random, result: Result) -> None:
    name, verdict = "sequence header", "too large to decode"
    try:
        samples, references = _stated_size(stream)
        is_large = samples > MAX_DECODED_SAMPLES
        stored = 0 if is_large else samples * (references + _PICTURES_BESIDE_REFERENCES)
        with _limited(CPU_SECONDS, FIXED_BYTES + BYTES_PER_SAMPLE * stored):
            for name, drive in _drivers(stream, random, is_large).items():
                try:
                    outcome = drive()
                except sbvc.SbvcError as error:
                    outcome = error
                verdict = _verdict(outcome) if name == "validate" else verdict
    except Exception:
        verdict = "failed"
        result.failures.append(Failure(number, name, stream, traceback.format_exc()))
    result.verdicts[verdict] += 1


def _verdict(outcome: object) -> str:
    if isinstance(outcome, list):
        return str(outcome[0].requirement) if outcome else "conforming"
    return "unsupported" if isinstance(outcome, sbvc.UnsupportedError) else "not a stream"


def fuzz(
    count: int,
    seed: int,
    folder: Path | None = None,
    *,
    profile: str | None = None,
    quiet: bool = True,
) -> Result:
    """Try `count` streams. Each depends only on the vectors, the seed and its own number."""
    if sys.platform != "linux":
        raise sbvc.UnsupportedError("the fuzzer needs Linux, to limit time and memory")
    mutator, result = Mutator(folder or shipped_folder(), profile), Result()
    with warnings.catch_warnings(), Progress("streams", count, quiet=quiet) as progress:
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", sbvc.SbvcWarning)
        for number in range(count):
            random = Random(f"{seed} {number}")
            _try(number, mutator.stream(random), random, result)
            progress.advance()
    return result


def main(argv: Sequence[str] | None = None) -> int:
    parser = ArgumentParser(prog="python -m sbvc_conformance.fuzz", description=__doc__)
    parser.add_argument("--count", type=positive, default=1000, metavar="N", help="default 1000")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="default 0")
    parser.add_argument("--vectors", type=Path, metavar="DIR", help="take the vectors from DIR")
    parser.add_argument("--profile", choices=PROFILES, help="mutate only streams of this profile")
    arguments = parser.parse_args(argv)
    try:
        result = fuzz(
            arguments.count,
            arguments.seed,
            arguments.vectors,
            profile=arguments.profile,
            quiet=False,
        )
    except sbvc.SbvcError as error:
        say(str(error))
        return error.exit_status
    for failure in result.failures:
        print(f"stream {failure.number} fails in {failure.driver}: {failure.stream.hex()}")
        print(failure.traceback)
    for verdict, count in result.verdicts.most_common():
        print(f"{count:8}  {verdict}")
    print(f"{arguments.count} streams, {len(result.failures)} failed")
    return 1 if result.failures else 0


if __name__ == "__main__":
    sys.exit(main())
