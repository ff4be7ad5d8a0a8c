"""Residues of rational functions in fields of iterated Laurent series."""
