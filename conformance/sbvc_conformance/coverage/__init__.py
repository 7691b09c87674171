"""What the vectors reach of the specification and of the decoder, measured while decoding."""
