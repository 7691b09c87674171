"""Argument parsing and printing: a module for each command of `sbvc-conformance`."""
