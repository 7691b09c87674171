"""The clauses, syntax elements, tables and requirements, as the text of the standard has them."""

import re
from functools import cache

from sbvc.documents import spec_folder

#: What has nothing that a decoder does, and so nothing that a stream could reach.
NOT_COUNTED = {
    "clause 1.2": "defines conformance",
    "clause 2.1": "defines terms",
    "clause 4.1": "defines notation",
    "clause 12.3": "derives bounds, which are counted as table 12-1",
    "clause 14.8": "defines sub-streams, of which the base layer is plain H.264",
    "table 14-3": "is the encoder's, and informative",
}


@cache
def _pages() -> dict[str, str]:
    """The numbered clauses and the normative annexes."""
    texts = {path.name: path.read_text("utf-8") for path in sorted(spec_folder().glob("*.md"))}
    return {
        name: text
        for name, text in texts.items()
        if name[0].isdigit() or "(normative)" in text.partition("\n")[0]
    }


def _found(pattern: str) -> list[str]:
    matches = (each for text in _pages().values() for each in re.findall(pattern, text, re.M))
    return list(dict.fromkeys(matches))


def clauses() -> list[str]:
    numbers = _found(r"^##+ (\w+(?:\.\d+)+) (?!.*\(informative\))")
    return [number for number in numbers if f"clause {number}" not in NOT_COUNTED]


def syntax_elements() -> list[str]:
    """Each line with a descriptor: those of clauses 4 and 14, and the parts of groups in 6."""
    descriptor = r"(?:u\(.*\)|ue|un|symbols\(\w+\)|numbers|signed|flags)"
    return [*_found(rf"^ *(\w+)(?:\[.*\])? {{2,}}{descriptor}$"), "padding"]


def tables() -> list[str]:
    numbers = _found(r"^\*\*Table (\w+-\d+)\.\*\*")
    return [number for number in numbers if f"table {number}" not in NOT_COUNTED]


def requirements() -> list[str]:
    return _found(r"^\*\*Requirement (\S+)\.\*\*")


def word_bounds() -> dict[str, int]:
    """Table 12-1."""
    rows = re.findall(r"^\| (.+?) \| .+ \| ([\d ]+) \|", _pages()["12-limits.md"], re.M)
    return {where: int(bound.replace(" ", "")) for where, bound in rows}
