"""Run the sbvc suites beside this file with fluster.

It needs the packages sbvc and fluster-conformance. Other options go to `fluster run`.
"""

import sys
from argparse import ArgumentParser
from contextlib import suppress
from functools import cache
from os import pathsep
from pathlib import Path
from subprocess import TimeoutExpired
from tempfile import mkdtemp
from typing import Any

from sbvc import SbvcError, VideoFormat
from sbvc_conformance.checking.command import Command, parse_command
from sbvc_conformance.checking.decoder import run_decoder
from sbvc_conformance.checking.fluster_suites import REJECTED
from sbvc_conformance.checking.process import Ending, Outcome, Runner
from sbvc_conformance.checking.samples import raw_samples
from sbvc_conformance.manifest import md5

try:
    from fluster.codec import Codec, OutputFormat
    from fluster.decoder import DECODERS, Decoder
    from fluster.main import fluster_main
except ImportError:
    sys.exit(
        "fluster is missing: pip install fluster-conformance (not fluster, which is unrelated)"
    )


def attempt(
    command: Command, stream: Path, timeout: int, layer: str = "full", size: int = 0
) -> tuple[Outcome, bytes]:
    return run_decoder(command, Runner(timeout), stream.name, stream.read_bytes(), layer, size)


@cache
def decodes(command: Command, stream: Path, timeout: int) -> bool:
    outcome, data = attempt(command, stream, timeout)
    return outcome.ending is Ending.SUCCESS and bool(data)


class CommandDecoder(Decoder):
    name = "sbvc-decoder"
    codec = Codec.DUMMY

    def __init__(self, command: Command) -> None:
        super().__init__()
        self.command = command

    def decode(
        self,
        input_filepath: str,
        output_filepath: str,
        output_format: OutputFormat,
        timeout: int,
        verbose: bool,
        keep_files: bool,
        optional_params: dict[str, Any] | None = None,
    ) -> str:
        stream, facts = Path(input_filepath), optional_params or {}
        outcome, data = attempt(
            self.command, stream, timeout, facts["layer"], facts.get("bytes", 0)
        )
        if keep_files:
            Path(output_filepath).write_bytes(data)
        if verbose:
            print(outcome.log)
        if outcome.ending is Ending.TIMEOUT:
            raise TimeoutExpired(self.command.words, timeout)
        if outcome.ending is Ending.SUCCESS:
            if "control" in facts:
                return "accepted"
            return md5(raw_samples(data, VideoFormat(**facts["format"])))
        if outcome.ending is not Ending.ERROR or "control" not in facts:
            raise RuntimeError(f"{outcome.description}\n{outcome.log}")
        if facts["control"] and decodes(self.command, stream.with_name(facts["control"]), timeout):
            return REJECTED
        raise RuntimeError("an error is no rejection unless the decoder decodes a valid stream")


def main() -> None:
    parser = ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--decoder", required=True, metavar="COMMAND", help="as for sbvc-conformance run"
    )
    arguments, options = parser.parse_known_args()
    try:
        command = parse_command(arguments.decoder, optional=["layer"])
    except SbvcError as error:
        parser.error(str(error))
    here = Path(__file__).resolve().parent
    suites = here / "suites" if command.has("layer") else here / "suites" / "full"
    if not any(suites.rglob("*.json")):
        parser.error(f"there are no suites in {suites}: write them with export-fluster")
    if pathsep in str(suites):
        parser.error(f"fluster cannot read suites from a path with {pathsep!r}: move {here}")
    # The only decoder, since fluster's own for this codec would fail every vector.
    DECODERS[:] = [CommandDecoder(command)]
    # Fluster deletes its output folder, so it gets a new one.
    scratch = Path(mkdtemp(prefix="sbvc-fluster-"))
    folders = ["-tsd", str(suites), "-r", str(here / "resources"), "-o", str(scratch)]
    sys.argv[1:] = [*folders, "run", *options]
    try:
        fluster_main()
    finally:
        with suppress(OSError):
            scratch.rmdir()
        if scratch.exists():
            print(f"the outputs are in {scratch}")


if __name__ == "__main__":
    main()
