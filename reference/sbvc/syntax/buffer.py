"""The buffer that a stream declares: its packet, and the model that the stream must keep."""

from dataclasses import dataclass
from fractions import Fraction

from sbvc.bits.packets import Kind, pack
from sbvc.bits.reader import BitReader
from sbvc.bits.writer import BitWriter
from sbvc.marks import implements
from sbvc.syntax.elements import SequenceHeader

#: The greatest rate and size that the syntax holds.
MAX_DECLARED = 2**32 - 2


@dataclass(frozen=True)
class Declaration:
    """The channel's `rate` in bit/s and the buffer's `size` in bits, from one picture on."""

    rate: int
    size: int


@implements("4.14", "5.11")
def read_buffer(reader: BitReader) -> Declaration:
    """A buffer payload, after its picture number."""
    return Declaration(reader.exp_golomb("channel_rate"), reader.exp_golomb("buffer_size"))


def buffer_packet(number: int, declared: Declaration) -> bytes:
    writer = BitWriter()
    writer.unsigned(number % 256, 8)
    writer.exp_golomb(declared.rate)
    writer.exp_golomb(declared.size)
    return pack(Kind.BUFFER, writer.payload())


def picture_period(sequence: SequenceHeader) -> Fraction:
    """The seconds from one coded picture to the next."""
    pictures, seconds = sequence.format.frame_rate
    return Fraction(seconds, pictures << sequence.field_rate)


@implements("12.4")
def fullness_after(fullness: Fraction, bits: int, rate: int, period: Fraction) -> Fraction:
    """What is left in the buffer when a picture has entered and the channel has run one period."""
    return max(fullness + bits - rate * period, Fraction(0))
