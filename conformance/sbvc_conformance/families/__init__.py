"""The recipes of the vectors. A module lists its own as `RECIPES`."""

from importlib import import_module

from sbvc_conformance.vector import Recipe

#: The modules of each family, in order. A new profile or tool adds its modules here.
MODULES = {
    "tools": ("tools",),
    "boundaries": ("formats", "structure", "values", "entries", "targeted"),
    "random": ("random_subband",),
    "invalid": ("invalid_structure", "invalid_values", "invalid_targeted"),
}


def standard_recipes() -> dict[str, list[Recipe]]:
    """The recipes of the standard set, by family."""
    return {
        family: [each for name in names for each in import_module(f"{__name__}.{name}").RECIPES]
        for family, names in MODULES.items()
    }


def random_recipes(count: int, size: tuple[int, int] | None, seed: int) -> list[Recipe]:
    """`count` for each profile, from the `recipe` function of each module of random vectors."""
    modules = [import_module(f"{__name__}.{name}") for name in MODULES["random"]]
    return [module.recipe(seed, index, size) for module in modules for index in range(count)]
