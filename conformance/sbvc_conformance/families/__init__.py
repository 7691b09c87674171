"""The recipes of the vectors. A module lists its own as `RECIPES`."""

from importlib import import_module

from sbvc.encoder.option_values import PROFILES
from sbvc_conformance.families.random_streams import recipe
from sbvc_conformance.vector import Recipe

#: The modules of each family, in order. A new profile or tool adds its modules here.
MODULES = {
    "tools": ("tools", "profile_tools", "long_term_tools", "filterbank_tools", "avc_tools"),
    "boundaries": (
        "formats",
        "structure",
        "values",
        "entries",
        "targeted",
        "profile_formats",
        "profile_values",
        "long_term",
        "buffer",
        "filterbank_values",
        "avc_boundaries",
    ),
    "random": ("random_streams",),
    "invalid": (
        "invalid_structure",
        "invalid_values",
        "invalid_targeted",
        "invalid_profiles",
        "invalid_filterbank",
        "invalid_avc",
        "invalid_avc_order",
    ),
}


def standard_recipes() -> dict[str, list[Recipe]]:
    """The recipes of the standard set, by family."""
    return {
        family: [each for name in names for each in import_module(f"{__name__}.{name}").RECIPES]
        for family, names in MODULES.items()
    }


def random_recipes(count: int, size: tuple[int, int] | None, seed: int) -> list[Recipe]:
    """`count` for each profile."""
    return [recipe(profile, seed, index, size) for profile in PROFILES for index in range(count)]
