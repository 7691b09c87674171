"""The decisions of the filterbank profile (BANK figure 2.1)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sbvc.decoder.filterbank import Filterbank
from sbvc.decoder.profile import Frame
from sbvc.encoder.aims import Aims
from sbvc.encoder.band_plan import synthesis_gains
from sbvc.encoder.band_quantiser import quantise_bands
from sbvc.encoder.draft import Layers
from sbvc.encoder.loop import Scales, whole_qp
from sbvc.encoder.order import Task
from sbvc.encoder.profile import Prepared, ProfileEncoder, References
from sbvc.encoder.setup import Setup
from sbvc.marks import implements
from sbvc.syntax.elements import LayerSyntax
from sbvc.tools.arrays import Ints
from sbvc.tools.band_split import FRACTION_BITS, LOSSLESS
from sbvc.tools.motion import MacroblockType


@implements("A.14", "BANK-2.1", "BANK-2.2")
def input_signal(source: Ints, prediction: Ints) -> Ints:
    """s = s_HDTV - s^. In mode I the predictor is switched off, and gives 0."""
    return np.subtract(source, prediction, dtype=np.int32)


class FilterbankEncoder(ProfileEncoder):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._decoder = Filterbank(setup.sequence)
        self._gains = np.array(synthesis_gains(self._decoder.bank))

    def prepare(self, task: Task, references: Sequence[Frame], aims: Aims) -> Prepared:
        decoder, interpolation = self._decoder, self.preset.picture_filter
        luma = decoder.in_whole_macroblocks(task.picture[:1])[0]
        listed = References([frame.base for frame in references], are_two_sided=False)
        modes = self.choose_modes(self.grid, luma, listed, interpolation, aims.whole.scale)
        # No levels belong to a macroblock, so all that send no vector are skipped.
        types = modes.macroblocks.types
        types = np.where(types == MacroblockType.INHERITED, MacroblockType.SKIPPED, types)
        macroblocks = replace(modes.macroblocks, types=types)
        prediction = decoder.predict(modes, interpolation)
        errors = list(map(input_signal, task.picture, prediction))
        analysed: dict[bool, list[list[Ints]]] = {}

        def quantise(scale: Scales) -> Layers:
            qp = int(whole_qp(self.grid, scale)[0, 0])
            if (is_lossy := qp != LOSSLESS) not in analysed:
                shift = FRACTION_BITS * is_lossy
                analysed[is_lossy] = [decoder.bank.analyse(each << shift) for each in errors]
            steps = decoder.bank.steps(qp)
            ratios = scale * (1 << FRACTION_BITS) / (self._gains * steps)
            worths = is_lossy * self.preset.level_multipliers[bool(references)] * ratios * ratios
            bands = tuple(
                quantise_bands(plane, steps, worths.tolist(), is_intra=not references)
                for plane in analysed[is_lossy]
            )
            layer = LayerSyntax.of_bands(macroblocks, qp, bands, interpolation)
            return Layers(self.written_base(layer))

        return Prepared((), quantise, lambda layers: decoder.finish(modes, prediction, layers.top))
