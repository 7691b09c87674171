"""The recipes of the vectors, a module for each family."""
