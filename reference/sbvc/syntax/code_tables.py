"""The Huffman tables that a sequence uses: the defaults, with any transmitted in their place."""

from collections.abc import Iterable
from functools import cache

from sbvc.bits.huffman import HuffmanCode
from sbvc.syntax.default_tables import DEFAULT_LENGTHS

#: The tables of each family ("number", "run", ...), of which each group picks one.
CodeTables = dict[str, tuple[HuffmanCode, ...]]


@cache
def default_tables() -> CodeTables:
    return {
        family: tuple(
            HuffmanCode(f"{family}.{index}", tuple(int(digit, 16) for digit in lengths))
            for index, lengths in enumerate(tables)
        )
        for family, tables in DEFAULT_LENGTHS.items()
    }


def every_default_table() -> list[HuffmanCode]:
    """All tables in the order of the syntax element table_id."""
    return [code for family in default_tables().values() for code in family]


def with_transmitted(codes: Iterable[HuffmanCode]) -> CodeTables:
    """The default tables, with each of `codes` in place of the one of its name."""
    by_name = {code.name: code for code in codes}
    return {
        family: tuple(by_name.get(code.name, code) for code in tables)
        for family, tables in default_tables().items()
    }
