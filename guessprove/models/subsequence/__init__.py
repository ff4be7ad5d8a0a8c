"""Equally spaced terms of another model."""
