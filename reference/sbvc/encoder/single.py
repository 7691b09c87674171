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
    padded,
    uniform_qp,
)
from sbvc.encoder.order import Task
from sbvc.encoder.profile import ProfileEncoder, References, inheriting, with_bits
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

    def code(self, task: Task, references: Sequence[Frame], aims: Aims) -> tuple[Layers, Frame]:
        predicted = self._predict(task, references, aims.whole.scale)
        written = self.settle_base(self._loop, predicted, aims.whole)
        return Layers(written), Frame(self._loop.finish(predicted, written.syntax))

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

    def code(self, task: Task, references: Sequence[Frame], aims: Aims) -> tuple[Layers, Frame]:
        predicted = self._predict(task, references, aims.whole.scale)
        written = self.settle_base(self._loop, predicted, aims.base)
        base = BaseLayer(written.syntax, predicted.modes, predicted.prediction)
        coarse = self._decoder.base_coefficients(base, base.syntax.levels).dense(self.grid)
        remainder = predicted.coefficients - to_scan(coarse)
        fine = BandEncoder(self._decoder.remainder, self.shown, self.preset, PLAIN_IMPORTANCE)

        def attempt(scale: float) -> tuple[Layers, int]:
            qp = uniform_qp(self.grid, scale)
            layer = inheriting(base.syntax, [fine.levels(remainder, base.modes, qp, scale)], qp=qp)
            return with_bits(Layers(written, self.written_enhancement(layer)))

        layers = aims.whole.settle(attempt)
        assert layers.enhancement is not None
        enhancement = layers.enhancement.syntax
        return layers, self._decoder.enhance(
            base, base.syntax.levels, enhancement, references, "full"
        )
