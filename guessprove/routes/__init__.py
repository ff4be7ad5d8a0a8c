"""The ways to a proved equation: each runs a finder, and hands its certificate to the checker.

`table.py` lists them, and `solver.py` chooses among them under a `Budget`.
"""
