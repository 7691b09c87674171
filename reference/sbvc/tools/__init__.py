"""The normative coding tools, which every profile composes."""
