"""sbvc study NAME, for every study of the catalogue. A study's settings become its options."""

import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from sbvc.cli import arguments as shared
from sbvc.cli.coding import coding_files, coding_options
from sbvc.cli.coding_arguments import add_coding_options
from sbvc.cli.messages import Progress
from sbvc.cli.study_files import add_folder, check_folder, publish
from sbvc.cli.workers import workers
from sbvc.encoder.option_values import MEMORY_PROFILES
from sbvc.encoder.presets import PRESETS
from sbvc.studies.catalogue import frames_of, settings_of, study
from sbvc.video.files import input_name


def _words(text: str) -> list[str]:
    if not (words := re.findall(r"[^,\s]+", text)):
        raise ArgumentTypeError("the list is empty")
    return words


def _numbers(text: str) -> list[int]:
    return [shared.positive(word) for word in _words(text)]


#: How each setting is given. The setting "options" stands for all coding options.
_SETTINGS: dict[str, dict[str, Any]] = {
    "preset": {"choices": PRESETS, "help": "the preset of sbvc"},
    "profile": {"choices": MEMORY_PROFILES, "help": "the profile of sbvc"},
    "coders": {"type": _words, "metavar": "LIST", "help": "run only these"},
    "qp": {"type": shared.positive, "metavar": "N", "help": "the operating point's quantiser"},
    "quantisers": {"type": _numbers, "metavar": "LIST", "help": "the values of --qp for sbvc"},
    "refs": {"type": shared.positive, "metavar": "M", "help": "pictures in the memory"},
    "steps": {"type": _numbers, "metavar": "LIST", "help": "divisors of the frame rate"},
    "training": {"nargs": "+", "metavar": "Y4M", "help": "clips to train the codebooks on"},
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("clips", nargs="+", metavar="CLIP", help="Y4M or raw YUV")
    add_folder(parser)
    shared.add_frames(parser, frames_of(parser.get_default("command_name")))
    shared.add_jobs(parser)
    for name, default in settings_of(parser.get_default("command_name")).items():
        if name == "options":
            add_coding_options(parser, with_rate=False)
        else:
            action = parser.add_argument(f"--{name}", default=SUPPRESS, **_SETTINGS[name])
            action.help = f"{action.help}; {_described(default)}"
    shared.add_json(parser)
    shared.add_quiet(parser)
    shared.add_raw_format(parser)


def run(arguments: Namespace) -> int:
    name, known = arguments.command_name, settings_of(arguments.command_name)
    inputs = [*arguments.clips, *coding_files(arguments), *vars(arguments).get("training", ())]
    shared.refuse_shared_stdin(inputs)
    settings = {key: value for key, value in vars(arguments).items() if key in known}
    if "options" in known:
        settings["options"] = coding_options(arguments)
    check_folder(arguments.output)
    clips = {input_name(file): shared.open_video(file, arguments) for file in arguments.clips}
    with workers(arguments.jobs) as executor, Progress("jobs", quiet=arguments.quiet) as progress:
        result = study(
            name,
            clips,
            frames=arguments.frames,
            executor=executor,
            on_job=progress.advance,
            **settings,
        )
    publish(arguments, result, inputs)
    return 0


def _described(default: object) -> str:
    if default is None:
        return "by default the study chooses"
    return f"default {','.join(map(str, default)) if isinstance(default, tuple) else default}"
