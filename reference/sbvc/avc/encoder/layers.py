"""The one or two layers of a stream: what each is given, and how it is quantised."""

from dataclasses import dataclass, replace

from sbvc.avc.encoder import tuning
from sbvc.avc.encoder.layer import CodedPicture, LayerCoder
from sbvc.avc.encoder.parameters import sequence_parameters
from sbvc.avc.encoder.quantiser import step_size
from sbvc.avc.syntax.elements import Pps
from sbvc.avc.syntax.extension import Header, half_format
from sbvc.avc.syntax.parameter_writer import pps_rbsp, sps_rbsp
from sbvc.avc.tools.resampling import decimate, upsample
from sbvc.encoder import avc_options
from sbvc.encoder.option_values import (
    avc_layers_of,
    references_of,
)
from sbvc.encoder.options import Options
from sbvc.encoder.order import Task
from sbvc.errors import InputError, UnsupportedError
from sbvc.tools.picture_order import PictureType, Slot
from sbvc.video.picture import VideoFormat

_STEPS = [step_size(qp) for qp in range(avc_options.MAX_QP + 1)]
#: Busy video takes fewer bits per sample than this, divided by the quantiser's step.
_BUSY = 6


@dataclass(frozen=True)
class Layered:
    """A picture in the layers that have it."""

    base: CodedPicture | None
    enhancement: CodedPicture | None

    @property
    def coded(self) -> list[CodedPicture]:
        """The last is the one at full size."""
        return [each for each in (self.base, self.enhancement) if each is not None]


def _check_format(video: VideoFormat, layers: str) -> None:
    if video.plane_shifts[1:] != ((1, 1), (1, 1)):
        raise UnsupportedError(
            f"the avc profile codes only 4:2:0, not {video.chroma}: convert the video to yuv420p"
        )
    if layers == "single" and (video.width % 2 or video.height % 2):
        raise InputError(
            f"plain H.264 cannot have the odd size {video.width}x{video.height}: "
            "crop the video, or use two layers"
        )


class Layers:
    """A scale is the quantiser step of P pictures; it need not be that of a whole QP."""

    def __init__(self, video: VideoFormat, options: Options) -> None:
        layers = avc_layers_of(options)
        _check_format(video, layers)
        self._options = options
        self._qp = avc_options.DEFAULT_QP if options.qp is None else options.qp
        self.scale = _STEPS[self._qp]
        self.bframes = avc_options.DEFAULT_BFRAMES if options.bframes is None else options.bframes
        formats = [(video, 1)]
        if layers != "single":
            formats.insert(0, (replace(half_format(video), frame_rate=video.frame_rate), 2))
        self._coders = [self._coder(*each) for each in formats]
        sets = (rbsp for each in self._coders for rbsp in (sps_rbsp(each.sps), pps_rbsp(each.pps)))
        warp = avc_options.DEFAULT_WARP if options.warp is None else options.warp
        self.header = Header(video, layers, round(100 * warp) * (layers == "scalable"), tuple(sets))

    def _coder(self, video: VideoFormat, spacing: int) -> LayerCoder:
        options = self._options
        samples = 1.5 * video.width * video.height * video.pictures_per_second / spacing
        finest = min(
            self._qp if qp is None else qp for qp in (options.qp, options.qp_i, options.qp_b)
        )
        bitrate = options.bitrate or samples * min(8, _BUSY / _STEPS[finest])
        sps, level = sequence_parameters(
            video, spacing, self.bframes, references_of(options), bitrate
        )
        effort = tuning.EFFORTS[options.preset]
        return LayerCoder(
            sps, level, Pps(pic_init_qp=self._qp), spacing, references_of(options), effort
        )

    def _quantiser(self, slot: Slot, scale: float) -> tuple[int, float]:
        """The QP of a picture, and the squared error that a bit is worth in it."""
        role, options = tuning.role_of(slot), self._options
        given = {PictureType.I: options.qp_i, PictureType.B: options.qp_b}.get(slot.type)
        nearest = min(range(len(_STEPS)), key=lambda qp: abs(_STEPS[qp] - scale))
        qp = min(max(nearest + role.qp_offset, 0), avc_options.MAX_QP) if given is None else given
        step = _STEPS[qp] * scale / _STEPS[nearest]
        return qp, role.multiplier * step * step

    def code(self, task: Task, scale: float) -> Layered:
        slot, header, full = task.slot, self.header, self._coders[-1]
        qp, multiplier = self._quantiser(slot, scale)
        if not header.has_enhancement:
            return Layered(full.code(slot, task.picture, qp, multiplier), None)
        base = up = None
        if slot.number % 2 == 0:
            small = decimate(task.picture, header.base_format.plane_shapes)
            base = self._coders[0].code(
                slot, small, qp, tuning.role_of(slot).base_factor * multiplier
            )
            if header.layers == "scalable":
                up = upsample(base.picture, full.sps.rows, full.sps.columns, header.warp)
        return Layered(base, full.code(slot, task.picture, qp, multiplier, up))

    def keep(self, layered: Layered) -> None:
        for coder, coded in zip(self._coders, (layered.base, layered.enhancement), strict=False):
            if coded is not None:
                coder.keep(coded)
