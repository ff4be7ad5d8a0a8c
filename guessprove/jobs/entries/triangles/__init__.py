"""A sequence that is taken from a triangle, as a model with one index."""
