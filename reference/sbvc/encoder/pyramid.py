"""The decisions of the simulcast and pyramid profiles (SUB figures 2.6 and 2.7)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sbvc.decoder.profile import Frame, full_references
from sbvc.decoder.profiles import profile_of
from sbvc.decoder.pyramid import Simulcast
from sbvc.encoder.aims import Aims
from sbvc.encoder.draft import Layers
from sbvc.encoder.loop import LoopEncoder, padded
from sbvc.encoder.order import Task
from sbvc.encoder.profile import Prepared, ProfileEncoder, References
from sbvc.encoder.setup import Setup
from sbvc.tools.arrays import round_shift
from sbvc.tools.filter_bank import analyse
from sbvc.tools.grid import MACROBLOCK
from sbvc.tools.samples import PICTURE, SUBBAND
from sbvc.video.picture import Picture


class PyramidEncoder(ProfileEncoder):
    """Codes the decimated picture, then the full one; simulcast offers it nothing from below."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        decoder = profile_of(setup.sequence)
        assert isinstance(decoder, Simulcast)
        self._decoder = decoder
        self._small = LoopEncoder(decoder.base, self.shown, self.preset, self.preset.picture_filter)
        self._large = LoopEncoder(
            decoder.full, setup.sequence.format, self.preset, self.preset.picture_filter
        )

    def prepare(self, task: Task, references: Sequence[Frame], aims: Aims) -> Prepared:
        interpolation = self.preset.picture_filter
        source, pictures = self._decimated(task.picture), [frame.base for frame in references]
        modes = self.choose_modes(
            self.grid, source[0], References(pictures, task.is_b), interpolation, aims.base.scale
        )
        predicted = self._small.predict(source, pictures, modes)
        base = self.settle_base(self._small, predicted, aims.base)
        small = self._small.finish(predicted, base.syntax)

        grid, below = self._large.grid, self._decoder.spatial_prediction(small)
        source, pictures = padded(task.picture, grid, MACROBLOCK), full_references(references)
        luma = None if below is None else grid.join(below)[0]
        modes = self.choose_modes(
            grid, source[0], References(pictures, task.is_b), interpolation, aims.whole.scale, luma
        )
        if below is not None and not pictures:
            modes = replace(modes, blends=np.ones(grid.shape, bool))
        predicted = self._large.predict(source, pictures, modes, below)
        large = self._large
        return Prepared(
            [large.residual(predicted)],
            lambda scale: Layers(base, self.written_enhancement(large.quantise(predicted, scale))),
            lambda layers: Frame(small, large.finish(predicted, layers.top)),
        )

    def _decimated(self, picture: Picture) -> Picture:
        """SUB (2.4), with the low-pass of the filter bank."""
        bank = self.sequence.filter_bank
        lows = (analyse(plane, bank)[0] for plane in padded(picture, self.grid, 2 * MACROBLOCK))
        return tuple(PICTURE.clip(round_shift(low, SUBBAND.fraction_bits)) for low in lows)
