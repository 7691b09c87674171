"""The decisions of the single profile (SUB figures 2.2 and 2.9)."""

from collections.abc import Sequence

from sbvc.decoder.profile import BaseLayer, Frame
from sbvc.decoder.single import Single
from sbvc.encoder.aims import Aims
from sbvc.encoder.draft import Layers
from sbvc.encoder.loop import (
    PLAIN_IMPORTANCE,
    BandEncoder,
    LoopEncoder,
    Predicted,
    Residual,
    Scales,
    padded,
)
from sbvc.encoder.order import Task
from sbvc.encoder.profile import Prepared, ProfileEncoder, References, second_stage
from sbvc.encoder.setup import Setup
from sbvc.tools.grid import MACROBLOCK
from sbvc.tools.quantiser import to_scan


class SingleEncoder(ProfileEncoder):
    """The hybrid coder, which is not scalable."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._decoder = Single(setup.sequence)
        self._loop = LoopEncoder(
            self._decoder.base, self.shown, self.preset, self.preset.picture_filter
        )

    def prepare(self, task: Task, references: Sequence[Frame], aims: Aims) -> Prepared:
        predicted = self._predict(task, references, aims.whole.scale)
        return Prepared(
            [self._loop.residual(predicted)],
            lambda scale: Layers(self.written_base(self._loop.quantise(predicted, scale))),
            lambda layers: Frame(self._loop.finish(predicted, layers.base.syntax)),
        )

    def _predict(self, task: Task, references: Sequence[Frame], scale: float) -> Predicted:
        source, pictures = (
            padded(task.picture, self.grid, MACROBLOCK),
            [each.base for each in references],
        )
        modes = self.choose_modes(
            self.grid, source[0], References(pictures, task.is_b), self._loop.interpolation, scale
        )
        return self._loop.predict(source, pictures, modes)


class TwoStageEncoder(SingleEncoder):
    """SNR scalability: a second, finer quantiser codes the error of the first."""

    def prepare(self, task: Task, references: Sequence[Frame], aims: Aims) -> Prepared:
        predicted = self._predict(task, references, aims.whole.scale)
        written = self.settle_base(self._loop, predicted, aims.base)
        base = BaseLayer(written.syntax, predicted.modes, predicted.prediction)
        coarse = self._decoder.base_coefficients(base, base.syntax.levels).dense(self.grid)
        fine = BandEncoder(self._decoder.remainder, self.shown, self.preset, PLAIN_IMPORTANCE)
        residuals = [Residual(fine, predicted.coefficients - to_scan(coarse), base.modes)]

        def quantise(scale: Scales) -> Layers:
            layer = second_stage(base.syntax, residuals, scale)
            return Layers(written, self.written_enhancement(layer))

        def reconstruct(layers: Layers) -> Frame:
            return self._decoder.enhance(base, base.syntax.levels, layers.top, references, "full")

        return Prepared(residuals, quantise, reconstruct)
