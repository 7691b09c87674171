"""The encoder's decisions. Nothing here is normative."""
