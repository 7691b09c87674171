"""sbvc design partner"""

import re
from argparse import ArgumentParser, Namespace
from fractions import Fraction

from sbvc.cli import arguments as shared
from sbvc.cli.designing import show
from sbvc.cli.messages import say
from sbvc.cli.reports import counted, to_json
from sbvc.design.banks import ONE, bank_for, in_full, round_trip_error
from sbvc.design.theory.partner import partner
from sbvc.encoder.filter_bank_file import bank_line
from sbvc.errors import InputError
from sbvc.video.files import Outputs

MAX_LENGTH = 31
_NUMBER = r"[-+]?(\d{1,18}/0{0,18}[1-9]\d{0,17}|(\d{1,18}\.?\d{0,24}|\.\d{1,24})([eE][-+]?\d\d?)?)"


def add_arguments(parser: ArgumentParser) -> None:
    # Otherwise argparse takes -1/8 and -1,2,6,2,-1 for options.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    parser.add_argument(
        "taps",
        nargs="+",
        metavar="TAP",
        help=f"all taps of a symmetric low-pass, an odd number up to {MAX_LENGTH}, in any scale: "
        "whole numbers, decimals or fractions",
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="the bank, as JSON for encode; - is standard output"
    )
    shared.add_json(parser)
    shared.add_quiet(parser)


def run(arguments: Namespace) -> int:
    given = _taps(" ".join(arguments.taps))
    gain = sum(given)
    high = [tap * gain for tap in partner(given)]
    low = [tap / gain for tap in given]
    report: dict[str, object] = {"low": list(map(str, low)), "high": list(map(str, high))}
    lines = [f"low-pass:  {' '.join(map(str, low))}", f"high-pass: {' '.join(map(str, high))}"]
    try:
        bank = bank_for(low)
    except InputError as error:
        problem = f"the partner exists, but no stream can carry the bank: {error}"
        if arguments.output is not None:
            raise InputError(f"{problem}\n  without -o, the partner is printed") from None
        say(f"warning: {problem}")
    else:
        worst = round_trip_error(bank)
        report |= {"bank": bank, "round_trip_error": worst}
        lines += [
            f"in 1/{ONE}, as a stream carries them:",
            f"low-pass:  {' '.join(map(str, in_full(bank.low)))}",
            f"high-pass: {' '.join(map(str, in_full(bank.high)))}",
            f"largest round-trip error on binary noise: {counted(worst, 'grey level')}",
        ]
        if arguments.output is not None:
            with Outputs() as outputs:
                outputs.open(arguments.output, text=True).write(bank_line(bank).encode())
    show(arguments, to_json(report) if arguments.json else "\n".join(lines))
    return 0


def _taps(text: str) -> list[Fraction]:
    words = re.findall(r"[^\s,;()\[\]{}]+", text.replace("\N{MINUS SIGN}", "-"))
    if len(words) > MAX_LENGTH:
        raise InputError(f"the low-pass has {len(words)} taps; give at most {MAX_LENGTH}")
    for word in words:
        if not re.fullmatch(_NUMBER, word):
            raise InputError(f"the tap {word[:40]!r} is not a number such as 88, -0.125 or 3/4")
    return list(map(Fraction, words))
