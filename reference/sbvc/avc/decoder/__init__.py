"""From parsed H.264 pictures to samples in display order."""
