"""From the coding arguments to Options, reading the files that they name."""

from argparse import Namespace
from dataclasses import fields

from sbvc.encoder.channel import read_channel
from sbvc.encoder.codebook_file import read_codebook
from sbvc.encoder.filter_bank_file import named_or_read
from sbvc.encoder.matrices_file import read_matrices
from sbvc.encoder.option_checks import NEEDS_LATTICES
from sbvc.encoder.options import Options
from sbvc.encoder.region import read_roi
from sbvc.errors import InputError

#: The options that are read from the file that the argument OPTION_file names.
_READERS = {
    "filter_bank": named_or_read,
    "matrices": read_matrices,
    "codebook": read_codebook,
    "channel": read_channel,
    "roi": read_roi,
}


def coding_options(arguments: Namespace) -> Options:
    given = {f.name: getattr(arguments, f.name) for f in fields(Options) if f.name in arguments}
    for option, read in _READERS.items():
        if (name := vars(arguments).get(f"{option}_file")) is not None:
            given[option] = read(name)
    if given.get("profile") == "filterbank" and isinstance(given.get("filter_bank"), str):
        raise InputError(NEEDS_LATTICES)
    return Options(**given)


def coding_files(arguments: Namespace) -> list[str]:
    """The inputs that the coding options name, if the command has them."""
    names = (vars(arguments).get(f"{option}_file") for option in _READERS)
    return [name for name in names if name is not None]
