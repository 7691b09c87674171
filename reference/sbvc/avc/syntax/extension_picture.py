"""A picture of one layer as the NAL units that carry it."""

from dataclasses import dataclass, field

from sbvc.avc.bits import units as h264
from sbvc.avc.bits.units import NalUnit
from sbvc.avc.syntax.extension import UnitType
from sbvc.avc.syntax.extension_reader import ExtensionUnit
from sbvc.avc.syntax.extension_runs import slices_checksum_input
from sbvc.bits.packets import checksum
from sbvc.marks import implements

BASE, ENHANCEMENT = "base", "enhancement"


@dataclass(frozen=True)
class LayerPicture:
    """`index` is `number` as errors count it: from the start of the stream."""

    layer: str
    #: None for a base picture whose check is lost, which can only serve as a reference.
    number: int | None
    index: int
    #: H.264's units of a base picture.
    units: list[NalUnit] = field(default_factory=list)
    #: Its check or header, or the units of an enhancement picture.
    extensions: list[ExtensionUnit] = field(default_factory=list)
    is_idr: bool = False

    @property
    def all_units(self) -> list[NalUnit]:
        return self.units + [each.unit for each in self.extensions]


def layer_of(unit: NalUnit) -> str:
    return ENHANCEMENT if unit.nal_unit_type == UnitType.ENHANCEMENT else BASE


@implements("14.3")
def misfit(slices: list[NalUnit], check: ExtensionUnit) -> str | None:
    """What is wrong with a base picture's slices by 14-R5."""
    if not slices:
        return "the picture's slices are missing"
    if checksum(slices_checksum_input(slices)) != check.slices_checksum:
        return "the picture is damaged: the checksum of its slices is wrong"
    if (slices[0].nal_unit_type == h264.UnitType.IDR_SLICE) != (check.header is not None):
        return "a header follows every IDR picture, and no other"
    return None
