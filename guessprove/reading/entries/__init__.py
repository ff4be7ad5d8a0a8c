"""Whole OEIS entries: their lines, and the models that a line may state."""
