"""Which reconstruction a sequence header asks for."""

from sbvc.decoder.filterbank import Filterbank
from sbvc.decoder.profile import Reconstruction
from sbvc.decoder.pyramid import Pyramid, Simulcast
from sbvc.decoder.single import Single
from sbvc.decoder.subband import Subband, TwoLoopSubband
from sbvc.syntax.elements import SequenceHeader

#: By profile and second_stage.
_PROFILES: dict[tuple[str, bool], type[Reconstruction]] = {
    ("subband", False): Subband,
    ("subband", True): TwoLoopSubband,
    ("single", False): Single,
    ("single", True): Single,
    ("simulcast", False): Simulcast,
    ("pyramid", False): Pyramid,
    ("filterbank", False): Filterbank,
}


def profile_of(sequence: SequenceHeader) -> Reconstruction:
    return _PROFILES[sequence.profile, sequence.second_stage](sequence)
