"""Streams of the avc profile: random legal syntax, and editing by NAL unit."""
