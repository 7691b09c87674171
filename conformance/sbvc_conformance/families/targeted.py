"""Boundary vectors that each aim at a fault which the others would let through."""

from sbvc_conformance.vector import Recipe

RECIPES: list[Recipe] = []
