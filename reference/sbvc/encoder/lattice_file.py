"""The JSON file of a band plan: a split, its lattices and its steps."""

from sbvc.encoder.band_plan import BandPlan, parse_split
from sbvc.encoder.design_file import LATTICES, Document, design_line, integers
from sbvc.errors import InputError
from sbvc.tools.band_split import split_text
from sbvc.tools.lattice import CROSS_BITS, MAX_STAGES, SHEAR_BITS, Lattice, Stage


def plan_line(plan: BandPlan) -> str:
    lattices = [
        {"bands": each.bands, "stages": list(map(vars, each.stages))} for each in plan.lattices
    ]
    fields = {"split": split_text(plan.split), "lattices": lattices, "steps": plan.steps}
    return design_line(LATTICES, fields)


def plan_of(document: Document) -> BandPlan:
    split, steps = document.get("split"), document.get("steps")
    if not isinstance(split, str):
        raise InputError('"split" must be text such as "2(4,2)"')
    if steps is not None and not isinstance(steps, list):
        raise InputError('"steps" must be null, or a list with a number for each band')
    lattices = tuple(map(_lattice, _objects(document, "lattices", 2)))
    if len({each.bands for each in lattices}) < len(lattices):
        raise InputError(f"there are two lattices of {lattices[0].bands} bands")
    plan = BandPlan(parse_split(split), lattices, None if steps is None else tuple(steps))
    plan.bank()
    return plan


def _objects(fields: Document, key: str, most: int) -> list[Document]:
    listed = fields.get(key)
    if not (
        isinstance(listed, list)
        and 1 <= len(listed) <= most
        and all(isinstance(each, dict) for each in listed)
    ):
        raise InputError(f'"{key}" must be a list of 1 to {most} objects')
    return listed


def _lattice(fields: Document) -> Lattice:
    if fields.get("bands") not in (2, 4):
        raise InputError('"bands" must be 2 or 4')
    bands = int(fields["bands"])
    stages = _objects(fields, "stages", MAX_STAGES)
    return Lattice(bands, tuple(_stage(each, bands) for each in stages))


def _stage(fields: Document, bands: int) -> Stage:
    cross, shear = 1 << CROSS_BITS - 1, 1 << SHEAR_BITS - 1
    if not isinstance(fields.get("reverses"), bool):
        raise InputError('"reverses" must be true or false')
    shears = integers(fields, "shears", (3 if bands == 4 else 0,), -shear, shear - 1)
    crossed = int(integers(fields, "cross", (), -cross, cross - 1))
    return Stage(crossed, fields["reverses"], tuple(shears.tolist()))
