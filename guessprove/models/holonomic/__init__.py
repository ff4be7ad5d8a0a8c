"""Sequences given by a recurrence or a differential equation."""
