"""The recipes of the vectors. A module lists its own as `RECIPES`."""

from importlib import import_module

from sbvc_conformance.vector import Recipe

#: The modules of each family, in order. A new profile or tool adds its modules here.
MODULES = {
    "tools": ("tools",),
    "boundaries": ("targeted",),
}


def standard_recipes() -> dict[str, list[Recipe]]:
    """The recipes of the standard set, by family."""
    return {
        family: [each for name in names for each in import_module(f"{__name__}.{name}").RECIPES]
        for family, names in MODULES.items()
    }
