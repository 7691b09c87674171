"""H.264's NAL units, bit strings and arithmetic code."""
