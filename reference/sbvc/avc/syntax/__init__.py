"""What an H.264 stream says: parameter sets, slice headers and macroblock arrays."""
