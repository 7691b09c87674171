"""Checking another implementation: running its program, and judging what it does."""
