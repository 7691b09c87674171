"""Running a program: choosing its command, and turning failures into messages and statuses."""

import argparse
import errno
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from types import FrameType
from typing import NoReturn

from sbvc import __version__
from sbvc.cli.messages import print_warnings, say
from sbvc.errors import InputError, SbvcError


@dataclass(frozen=True)
class Program:
    """A program and the summaries of its commands.

    Each command is a module of `package` with `add_arguments(parser)` and `run(arguments)`, which
    returns the exit status. The command "study speed" is the module study_speed, or if there
    is none, the module study, which finds "speed" in the default of `command_name`.
    """

    name: str
    description: str
    package: str
    commands: Mapping[str, str]
    subcommands: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


COMMANDS = {
    "encode": "code Y4M or raw YUV video",
    "decode": "decode one layer of a stream",
    "extract": "thin a stream without decoding it",
    "merge": "put an extracted base and enhancement layer together again",
    "info": "describe a stream",
    "validate": "list every requirement that a stream breaks",
    "trace": "every syntax element of a stream, with its position, bits and value",
    "assemble": "write the stream that a JSON trace describes",
    "equations": "where each equation of the sources is specified, built and tested",
    "compare": "PSNR per plane and the first differing sample of two videos",
    "demo": "code a synthetic clip, decode each layer and verify the results",
    "design": "design a filter bank, lattices, weighting matrices or a codebook",
    "study": "repeat a published experiment, or measure compression or speed",
}
SUBCOMMANDS = {
    "design": {
        "partner": "the high-pass that reconstructs with a given low-pass (SUB appendix A)",
        "filters": "the filter bank of least rate within the tolerance scheme (SUB 5.2)",
        "matrices": "weighting matrices for the four bands (SUB 6.3)",
        "lattice": "the filterbank profile's lattices of least rate (BANK 2.2)",
        "ecvq": "an entropy-constrained vector quantiser (LTM 3.1)",
        "motion": "codebooks and a predictor of motion parameters, for encode (LTM 3.2 to 4)",
    },
    "study": {
        "compression": "BD-rate against tuned MPEG-2",
        "scalability": "what scalability costs: four coders and MPEG-2 (SUB chapter 8)",
        "presets": "the best preset against MPEG-2 and the paper preset",
        "bit-planes": "bit planes against run-level coding (SUB table 7.1)",
        "snr-split": "the graded against the uniform SNR split, and drift (SUB 7.3)",
        "vectors": "vectors from the base or the full signal (SUB 6.1)",
        "overlap": "overlapped motion compensation on and off (SUB 6.1)",
        "low-band-share": "the low band's share of the rate (SUB 7.1)",
        "interlace": "interlaced against progressive coding (SUB table 3.1)",
        "memory": "prediction PSNR against memory size and frame rate (LTM figures 2.3 to 2.5)",
        "motion-codes": "predictors and codebooks of motion parameters (LTM tables 3.7 to 4.4)",
        "motion-curves": "curves over lambda, and the memory against 8x8 blocks (LTM chapter 5)",
        "motion-statistics": "weights, histograms and each scheme's curve (LTM figures 3.3 to 4.2)",
        "long-term": "BD-rate and decoding time of long-term memory in the complete coder",
        "avc": "scalable H.264 against a single layer, simulcast and x264 (AVC table 2, figure 3)",
        "rate-control": "four controllers over six buffers, and a halving channel (RATE table 1)",
        "rate-model": "a macroblock's bits over its deviation (RATE figures 4 and 5)",
        "filter-banks": "band splits and filter lengths of the filterbank profile (BANK 2)",
        "deinterlacing": "motion-compensated de-interlacing against line averaging",
        "speed": "pictures per second and peak memory, beside ffmpeg's MPEG-2",
    },
}
_SBVC = Program("sbvc", "A scalable subband video codec.", "sbvc.cli", COMMANDS, SUBCOMMANDS)

_EXIT_STATUSES = (
    "exit status: 0 success; 1 the stream does not conform or a check failed; "
    "2 wrong usage, or a file that cannot be read or written; 3 valid but unsupported"
)
# What a shell reports for a program that SIGINT or SIGPIPE ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(f"{self.prog}: {message}\n  for usage: {self.prog} --help")
        raise SystemExit(InputError.exit_status)


def main(argv: Sequence[str] | None = None, program: Program = _SBVC) -> int:
    """Run one command and return its exit status."""
    try:
        with warnings.catch_warnings():
            print_warnings()
            status = _dispatch(program, sys.argv[1:] if argv is None else list(argv))
        if sys.stdout is not None:
            sys.stdout.flush()
    except SbvcError as error:
        say(str(error))
        return error.exit_status
    except KeyboardInterrupt:
        say("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
    except OSError as error:
        remedy = ": free some space, or write elsewhere" if error.errno == errno.ENOSPC else ""
        say(f"{error.filename or program.name}: {error.strerror or error}{remedy}")
        return InputError.exit_status
    except MemoryError:
        say(f"{program.name}: out of memory: use smaller pictures, fewer B pictures or fewer jobs")
        return InputError.exit_status
    return status


def run(program: Program = _SBVC) -> NoReturn:
    """The entry point of the installed script: `main`, with what concerns the whole process."""
    # Threads in NumPy's BLAS only cost time on arrays of this size.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Once glibc has freed a large block, it keeps smaller ones for reuse instead of returning them
    # to the system. That spares the page faults of every temporary array.
    bytes(30 << 20)
    # Importing makes many objects and no garbage, so looking for it less often starts faster.
    gc.set_threshold(10_000)
    signal.signal(signal.SIGTERM, _terminate)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = main(program=program)
    # Python would try once more at exit to write what failed, and print a traceback.
    for stream in (sys.stdout, sys.stderr):
        if stream is not None:
            with suppress(OSError):
                stream.close()
    gc.freeze()  # spares a last search through all modules
    sys.exit(status)


def _terminate(number: int, frame: FrameType | None) -> NoReturn:
    """Unwind, so that temporary files are removed."""
    raise SystemExit(128 + number)


def _dispatch(program: Program, argv: list[str]) -> int:
    parser = _Parser(prog=program.name, description=program.description, epilog=_EXIT_STATUSES)
    parser.add_argument("--version", action="version", version=f"{program.name} {__version__}")
    _add_commands(parser, program.commands, program.subcommands, argv, f"{program.package}.")
    try:
        arguments = parser.parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    if "run" not in arguments:
        say(arguments.parser.format_help().rstrip())
        return InputError.exit_status
    return int(arguments.run(arguments))


def _add_commands(
    parser: argparse.ArgumentParser,
    commands: Mapping[str, str],
    subcommands: Mapping[str, Mapping[str, str]],
    argv: list[str],
    prefix: str,
) -> None:
    """List every command, but import only the one that `argv` names."""
    parser.set_defaults(parser=parser)
    choices = parser.add_subparsers(metavar="COMMAND")
    for name, summary in commands.items():
        command = choices.add_parser(
            name, help=summary, description=summary, epilog=_EXIT_STATUSES, allow_abbrev=False
        )
        if argv[:1] != [name]:
            continue
        if name in subcommands:
            _add_commands(command, subcommands[name], {}, argv[1:], f"{prefix}{name}_")
        else:
            own = prefix + name.replace("-", "_")
            module = import_module(own if find_spec(own) else prefix.removesuffix("_"))
            command.set_defaults(command_name=name)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
