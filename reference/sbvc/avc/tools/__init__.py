"""H.264's decoding processes as functions of arrays, shared by decoder and encoder."""
