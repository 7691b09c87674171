"""Measurements: the publications' experiments and the benchmark."""
