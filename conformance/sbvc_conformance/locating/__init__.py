"""Finding where another decoder first goes wrong."""
