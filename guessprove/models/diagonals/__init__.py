"""Diagonals, residues and constant terms."""
