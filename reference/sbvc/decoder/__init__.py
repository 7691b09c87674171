"""Reconstruction of each profile, for the decoder and the encoder alike."""
