"""From a user's options to the tools and constants that the encoder works with."""

from dataclasses import dataclass, replace

import numpy as np

from sbvc.encoder.codebook_file import default_models
from sbvc.encoder.control.interface import spread_of
from sbvc.encoder.filter_bank_file import bank_of
from sbvc.encoder.matching import Costs
from sbvc.encoder.motion_model import MotionModel, Scheme
from sbvc.encoder.option_values import (
    DEFAULT_FILTER_BANK,
    DEFAULT_GOP,
    DEFAULT_QP,
    MAX_GOP,
    band_plan_of,
    is_at_field_rate,
    is_low_delay,
    references_of,
    share_of,
)
from sbvc.encoder.options import Options
from sbvc.encoder.presets import PRESETS, Preset
from sbvc.encoder.rate import Targets
from sbvc.encoder.region import macroblock_weights
from sbvc.errors import InputError
from sbvc.syntax.elements import SequenceHeader
from sbvc.syntax.sequence_header import memory_fits
from sbvc.tools.grid import MACROBLOCK
from sbvc.video.picture import VideoFormat

#: With `natural`, the first stage of the two-stage quantiser is this much coarser.
FIRST_STAGE_FACTOR = 2
#: BANK codes every twelfth picture in mode I.
FILTERBANK_GOP = 12


@dataclass(frozen=True)
class Setup:
    """`split_share` is the base layer's share where the SNR split is to meet it.

    `weights` are those of the macroblocks, from a region of interest; the greatest is 1.
    """

    sequence: SequenceHeader
    preset: Preset
    targets: Targets
    gop: int
    bframes: int
    split_share: float | None
    splits_vectors: bool
    searches_base: bool
    weights: Costs | None

    @property
    def spread(self) -> float | Costs:
        """The quantiser of each macroblock as a multiple of the picture's."""
        return 1.0 if self.weights is None else spread_of(self.weights)


def _motion_model(options: Options) -> MotionModel:
    if options.codebook is not None:
        return options.codebook.fitted(references_of(options))
    scheme = Scheme(
        options.motion_prediction or "median3",
        options.motion_codes or "separate",
        options.finite_state or "off",
    )
    if options.motion_codes or scheme.rule:
        return default_models()[scheme].fitted(references_of(options))
    if scheme.predictor == "linear":
        return replace(default_models()[scheme], memory=references_of(options), books=None)
    return MotionModel(scheme, references_of(options))


def _sequence(video: VideoFormat, options: Options, own: bool) -> SequenceHeader:
    is_subband = options.profile == "subband"
    coding = options.coding or ("bit-planes" if own or is_subband else "run-level")
    overlap = (own or is_subband) if options.overlap is None else options.overlap
    model, has_lattices = _motion_model(options), options.profile == "filterbank"
    sequence = SequenceHeader(
        video,
        options.profile,
        has_enhancement=options.profile != "single" or options.two_stage,
        hierarchical=own,
        references=references_of(options),
        field_rate=is_at_field_rate(options, video),
        second_stage=own if is_subband else options.two_stage,
        quarter_sample=own,
        fine_motion=own and is_subband and options.search != "base",
        base_overlap=overlap and (own or not is_subband),
        full_overlap=overlap and options.profile != "single",
        run_level=coding == "run-level",
        uniform_steps=own,
        flat_matrices=own,
        filter_bank=bank_of(DEFAULT_FILTER_BANK if has_lattices else options.filter_bank),
        matrices=None if options.matrices is None else np.array(options.matrices, np.int32),
        predictor=model.prediction.predictor,
        predictor_weights=model.weights,
        codebooks=model.books,
    )
    return _with_lattice_bank(sequence, options) if has_lattices else sequence


def _with_lattice_bank(sequence: SequenceHeader, options: Options) -> SequenceHeader:
    """A field is predicted from the two fields of each reference."""
    return SequenceHeader(
        sequence.format,
        sequence.profile,
        has_enhancement=False,
        references=references_of(options) << sequence.field_rate,
        field_rate=sequence.field_rate,
        quarter_sample=True,
        base_overlap=options.overlap is not False,
        full_overlap=False,
        lattice_bank=band_plan_of(options).bank(),
    )


def set_up(video: VideoFormat, options: Options) -> Setup:
    preset = PRESETS[options.preset]
    bframes = 0 if is_low_delay(options) else options.bframes
    if bframes == 0:
        preset = preset.without_b_pictures()
    sequence = _sequence(video, options, preset.own_tools)
    if not memory_fits(video, sequence.references):
        most = max(refs for refs in range(1, sequence.references) if memory_fits(video, refs))
        raise InputError(
            f"{references_of(options)} references of {video.width}x{video.height} exceed the limit "
            f"of the reference memory; give at most {most >> sequence.codes_fields}"
        )
    usual_gop = MAX_GOP if is_low_delay(options) else DEFAULT_GOP
    if options.profile == "filterbank":
        preset, bframes = preset.for_filterbank(), 0
        usual_gop = FILTERBANK_GOP << sequence.field_rate
    is_subband = options.profile == "subband"
    is_split = is_subband and not sequence.second_stage
    base_factors = preset.qp_factors
    if sequence.second_stage:
        coarser = tuple(FIRST_STAGE_FACTOR * factor for factor in base_factors)
        base_factors = preset.second_loop_factors if is_subband else coarser
        if is_low_delay(options):  # which must be left enough bits to steer with
            base_factors = coarser
    targets = Targets(
        None if options.bitrate or options.channel is not None else options.qp or DEFAULT_QP,
        share_of(options) if sequence.has_enhancement and not is_split else None,
        preset.qp_factors,
        base_factors,
        independent_layers=options.profile == "simulcast",
    )
    # An I picture is a first field, so that a decoder that joins there pairs the fields rightly.
    gop = options.gop or usual_gop
    is_odd = sequence.field_rate and gop > 1 and gop % 2
    weights = None
    if options.roi is not None:
        shape, side = sequence.base_layer.grid.shape, MACROBLOCK << is_subband
        weights = macroblock_weights(options.roi, video, shape, side)
    return Setup(
        sequence,
        preset,
        targets,
        gop=gop + is_odd,
        bframes=preset.bframes if bframes is None else bframes,
        split_share=share_of(options) if is_split else None,
        splits_vectors=(preset.own_tools or is_subband) and not sequence.codes_fields,
        searches_base=(options.search or ("full" if preset.own_tools else "base")) == "base",
        weights=weights,
    )
