"""Functional equations that no theorem here covers, but whose iteration defines a series."""
