"""The JSON file of a filter bank, and which banks a stream can carry."""

import os

from sbvc.encoder.band_plan import BandPlan
from sbvc.encoder.design_file import (
    FILTER_BANK,
    LATTICES,
    Document,
    Parsers,
    design_line,
    integers,
    read_design,
)
from sbvc.encoder.lattice_file import plan_of
from sbvc.errors import InputError
from sbvc.tools.filter_bank import FILTER_BANKS, MAX_TAP_SUM, MAX_TAPS, FilterBank
from sbvc.video.files import FileName

_LEAST_TAP, _GREATEST_TAP = -32768, 32767


def bank_line(bank: FilterBank) -> str:
    return design_line(FILTER_BANK, {"low": bank.low, "high": bank.high})


def read_filter_bank(name: FileName) -> FilterBank | BandPlan:
    """Read what `sbvc design partner`, `filters` or `lattice` wrote, for `Options.filter_bank`."""
    parsers: Parsers[FilterBank | BandPlan] = {FILTER_BANK: _bank, LATTICES: plan_of}
    return read_design(name, "a filter bank from `sbvc design`", parsers)


def named_or_read(text: str) -> str | FilterBank | BandPlan:
    """The value of `--filter-bank`. A name comes before a file that is called the same."""
    if text in FILTER_BANKS:
        return text
    if text != "-" and not os.path.lexists(text):
        raise InputError(
            f"the filter bank {text!r} is neither a file nor one of {', '.join(FILTER_BANKS)}"
        )
    return read_filter_bank(text)


def bank_of(choice: str | FilterBank | BandPlan) -> FilterBank:
    """The bank that `Options.filter_bank` stands for."""
    if isinstance(choice, BandPlan):
        raise InputError("only the filterbank profile takes lattices from `sbvc design lattice`")
    if isinstance(choice, FilterBank):
        return carried(choice)
    if not (isinstance(choice, str) and choice in FILTER_BANKS):
        raise InputError(
            f"unknown filter bank {choice!r}; choose from {', '.join(FILTER_BANKS)}, "
            "or give what read_filter_bank returns"
        )
    return FILTER_BANKS[choice]


def carried(bank: FilterBank) -> FilterBank:
    """The bank itself, if a sequence header can hold it."""
    for name, taps in (("low", bank.low), ("high", bank.high)):
        if not 1 <= len(taps) <= MAX_TAPS:
            raise InputError(
                f"the {name}-pass has {2 * len(taps) - 1} taps, "
                f"and a stream carries up to {2 * MAX_TAPS - 1}"
            )
        total = 2 * sum(map(abs, taps)) - abs(taps[0])
        if total > MAX_TAP_SUM or taps[0] > _GREATEST_TAP:
            raise InputError(
                f"the magnitudes of the {name}-pass sum to {total}/16384, and a stream carries up "
                f"to {MAX_TAP_SUM}/16384 (requirement 5-R4) with each tap below that"
            )
    return bank


def _bank(document: Document) -> FilterBank:
    return carried(FilterBank(_taps(document, "low"), _taps(document, "high")))


def _taps(document: Document, key: str) -> tuple[int, ...]:
    listed = document.get(key)
    if not (isinstance(listed, list) and 1 <= len(listed) <= MAX_TAPS):
        raise InputError(
            f'"{key}" must be a list of 1 to {MAX_TAPS} taps, from the centre outwards'
        )
    return tuple(integers(document, key, (len(listed),), _LEAST_TAP, _GREATEST_TAP).tolist())
