"""The avc profile: H.264, and the two-loop scalable coder built on it."""
