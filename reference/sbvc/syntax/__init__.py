"""The syntax dataclasses, their parser and writer, and the conformance requirements."""
