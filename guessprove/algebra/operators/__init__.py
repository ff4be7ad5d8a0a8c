"""Differential and difference operators, and the sequences that they define."""
