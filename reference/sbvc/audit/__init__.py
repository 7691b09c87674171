"""Looking into streams and into the project: validation, traces, and the equation index."""
