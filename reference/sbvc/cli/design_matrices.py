"""sbvc design matrices"""

from argparse import ArgumentParser, Namespace

from sbvc.cli.designing import add_measuring_arguments, run_measuring
from sbvc.design.signals import Pairs
from sbvc.encoder.filter_bank_file import bank_of, named_or_read
from sbvc.encoder.matrices_file import matrices_line
from sbvc.studies.bench import Bench
from sbvc.studies.matrix_design import WAYS, design_matrices
from sbvc.studies.results import StudyResult


def add_arguments(parser: ArgumentParser) -> None:
    add_measuring_arguments(parser, "the matrices", frames=5)
    parser.add_argument(
        "--way",
        choices=WAYS,
        default=WAYS[0],
        help="the matrices to write; the report has all; default %(default)s",
    )
    parser.add_argument(
        "--filter-bank",
        default="optimised",
        metavar="NAME|FILE",
        help="the bank to design them for, as for encode; default %(default)s",
    )


def run(arguments: Namespace) -> int:
    def design(bench: Bench, pairs: Pairs) -> tuple[str, StudyResult]:
        bank = bank_of(named_or_read(arguments.filter_bank))
        designs, result = design_matrices(bench, pairs, bank)
        return matrices_line(designs[arguments.way]), result

    return run_measuring(arguments, design, arguments.filter_bank)
