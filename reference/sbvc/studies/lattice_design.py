"""The report of `sbvc design lattice`."""

from dataclasses import replace
from functools import partial

from sbvc.design.equivalent_system import EquivalentSystem, source_of
from sbvc.design.lattices import optimise
from sbvc.design.signals import Pairs
from sbvc.encoder.band_plan import DEFAULT_LATTICES, BandPlan
from sbvc.studies.bench import Bench
from sbvc.studies.results import Column, StudyResult, Table, decibels, percent
from sbvc.tools.band_split import split_text


def design_lattices(
    bench: Bench, pairs: Pairs, start: BandPlan, qp: int
) -> tuple[BandPlan, StudyResult]:
    system = EquivalentSystem(source_of(pairs), qp)
    designed = bench.run({"search": partial(optimise, system, start)})["search"]
    plans = {
        "before: all 0": start,
        "the encoder's own": replace(start, lattices=DEFAULT_LATTICES),
        "after": designed,
    }
    before, rows = system.run(start), []
    for label, plan in plans.items():
        outcome = system.run(plan)
        rate = before.rate if plan is start else system.rate_at(plan, before.error)
        rows.append(
            (label, taps_of(plan), outcome.rate, outcome.psnr, 100 * rate / before.rate - 100)
        )
    columns = (
        *(Column("lattices"), Column("taps"), Column("rate", "bit/sample", ".4f")),
        *(decibels("PSNR"), percent("rate at equal PSNR")),
    )
    method = (
        f"The equivalent system of BANK 2.2 with the split {split_text(start.split)} at quantiser "
        f"{qp}, on the luma of originals and prediction errors. For the last column, all steps "
        "are scaled until the PSNR is that of the first row."
    )
    table = Table("lattices", "On the training clips", columns, rows)
    return designed, StudyResult(method, [table], [], [])


def taps_of(plan: BandPlan) -> str:
    return " and ".join(str(each.bands * len(each.stages)) for each in plan.bank().lattices)
