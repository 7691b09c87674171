"""The meaning of mb_type and sub_mb_type (H.264 tables 7-11, 7-13, 7-14, 7-17 and 7-18)."""

from typing import NamedTuple

from sbvc.avc.syntax.elements import SliceType
from sbvc.avc.tools.macroblocks import MbType, SubType

#: The lists that a partition uses: bit 0 for list 0, bit 1 for list 1.
L0, L1, BI = 1, 2, 3


class TypeRow(NamedTuple):
    kind: MbType
    #: Of each partition.
    lists: tuple[int, ...] = ()
    intra_16x16_mode: int = 0
    cbp: int = 0
    #: False in P_8x8ref0, where every index is 0.
    sends_ref_idx: bool = True


_INTRA = (
    TypeRow(MbType.I_4X4),
    *(
        TypeRow(MbType.I_16X16, intra_16x16_mode=mode, cbp=luma + 16 * chroma)
        for luma in (0, 15)
        for chroma in range(3)
        for mode in range(4)
    ),
    TypeRow(MbType.I_PCM),
)
_P = (
    TypeRow(MbType.INTER_16X16, (L0,)),
    TypeRow(MbType.INTER_16X8, (L0, L0)),
    TypeRow(MbType.INTER_8X16, (L0, L0)),
    TypeRow(MbType.INTER_8X8),
    TypeRow(MbType.INTER_8X8, sends_ref_idx=False),
)
_PAIRS = (L0, L0), (L1, L1), (L0, L1), (L1, L0), (L0, BI), (L1, BI), (BI, L0), (BI, L1), (BI, BI)
_B = (
    TypeRow(MbType.B_DIRECT),
    *(TypeRow(MbType.INTER_16X16, (lists,)) for lists in (L0, L1, BI)),
    *(TypeRow(kind, pair) for pair in _PAIRS for kind in (MbType.INTER_16X8, MbType.INTER_8X16)),
    TypeRow(MbType.INTER_8X8),
)

#: By slice type and mb_type.
MB_TYPES = {SliceType.I: _INTRA, SliceType.P: _P + _INTRA, SliceType.B: _B + _INTRA}

#: By slice type and sub_mb_type: the shape and the lists.
SUB_MB_TYPES = {
    SliceType.P: tuple((shape, L0) for shape in SubType if shape != SubType.DIRECT),
    SliceType.B: (
        (SubType.DIRECT, 0),
        *((SubType.SUB_8X8, lists) for lists in (L0, L1, BI)),
        *((shape, lists) for lists in (L0, L1, BI) for shape in (SubType.SUB_8X4, SubType.SUB_4X8)),
        *((SubType.SUB_4X4, lists) for lists in (L0, L1, BI)),
    ),
}
