"""Reading syntax elements from an RBSP (H.264 7.2 and 9.1)."""

from collections.abc import Callable
from typing import NamedTuple, ParamSpec

from sbvc.avc.bits.cavlc_tables import Code
from sbvc.errors import StreamError
from sbvc.marks import implements

Arguments = ParamSpec("Arguments")

_MAX_LEADING_ZEROS = 31
_MAX_CODEWORD = 16
MAX_UE = (2 << _MAX_LEADING_ZEROS) - 2


class Element(NamedTuple):
    """A syntax element as a trace records it.

    `bit` counts in the file and `width` in the RBSP. For ae(v) they say what the arithmetic
    decoder took in, which runs nine bits ahead.
    """

    name: str
    descriptor: str
    bit: int
    width: int
    value: int


class BitReader:
    """Reads `rbsp`, whose bits `locate` finds in the file; appends to `trace` if given.

    The `read_` methods give bare values. The others read a named element and record it.
    """

    def __init__(
        self, rbsp: bytes, locate: Callable[[int], int] = int, trace: list[Element] | None = None
    ) -> None:
        #: As a string of "0" and "1", which is what Python searches and slices fastest.
        self.bits = bin(int.from_bytes(b"\1" + rbsp))[3:]
        self.position = 0
        #: Where rbsp_stop_one_bit is.
        self.stop = self.bits.rfind("1")
        #: The clause of H.264 whose semantics a wrong value breaks.
        self.clause = "7.4"
        self._locate = locate
        self._trace = trace

    def error(self, problem: str, clause: str = "", position: int | None = None) -> StreamError:
        bit = self._locate(self.position if position is None else position)
        return StreamError(f"H.264 {clause or self.clause}", problem, bit)

    def cut_short(self) -> StreamError:
        return self.error("the NAL unit ends inside a syntax element", "7.2", len(self.bits))

    def read_bits(self, count: int) -> int:
        start = self.position
        self.position = end = start + count
        if end > len(self.bits):
            raise self.cut_short()
        return int(self.bits[start:end], 2) if count else 0

    def read_zeros(self) -> int:
        """The number of zeros before the next one, which is read too."""
        start = self.position
        one = self.bits.find("1", start, start + _MAX_LEADING_ZEROS + 1)
        if one < 0:
            if start > self.stop:
                raise self.cut_short()
            raise self.error(f"a codeword starts with over {_MAX_LEADING_ZEROS} zeros", "9.1")
        self.position = one + 1
        return one - start

    @implements("H.264 9.1")
    def read_ue(self) -> int:
        zeros = self.read_zeros()
        return (1 << zeros) - 1 + self.read_bits(zeros)

    @implements("H.264 9.1.1")
    def read_se(self) -> int:
        number = self.read_ue()
        return (number + 1) >> 1 if number & 1 else -(number >> 1)

    def read_code(self, code: Code) -> int:
        bits, start = self.bits, self.position
        for end in range(start + 1, start + _MAX_CODEWORD + 1):
            if (value := code.get(bits[start:end])) is not None:
                self.position = end
                return value
        raise self.error("these bits are no codeword of their table", "9.2")

    def traced(
        self, name: str, descriptor: str, read: Callable[Arguments, int]
    ) -> Callable[Arguments, int]:
        """`read` itself, or while there is a trace, a function that also records what it reads."""
        if self._trace is None:
            return read

        def read_and_record(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> int:
            start = self.position
            return self._record(name, descriptor, start, read(*arguments, **keywords))

        return read_and_record

    def u(self, name: str, width: int) -> int:
        return self._record(name, f"u({width})", self.position, self.read_bits(width))

    def flag(self, name: str) -> bool:
        return self.u(name, 1) == 1

    def ue(self, name: str, most: int = MAX_UE) -> int:
        start = self.position
        return self.within(name, self._record(name, "ue(v)", start, self.read_ue()), 0, most, start)

    def se(self, name: str, least: int = -MAX_UE, most: int = MAX_UE) -> int:
        start = self.position
        value = self._record(name, "se(v)", start, self.read_se())
        return self.within(name, value, least, most, start)

    def within(self, name: str, value: int, least: int, most: int, start: int | None = None) -> int:
        """`value`, which must be in the range that its semantics give."""
        if not least <= value <= most:
            raise self.error(f"{name} is {value}, outside {least} to {most}", position=start)
        return value

    @implements("H.264 7.2")
    def more_rbsp_data(self) -> bool:
        return self.position < self.stop

    @implements("H.264 7.3.2.11")
    def trailing_bits(self) -> None:
        if self.position != self.stop:
            raise self.error("the NAL unit does not end with its last syntax element", "7.4.2.11")
        self.u("rbsp_stop_one_bit", 1)

    def _record(self, name: str, descriptor: str, start: int, value: int) -> int:
        if self._trace is not None:
            width = self.position - start
            self._trace.append(Element(name, descriptor, self._locate(start), width, value))
        return value
