"""Regular catalytic equations of any form: systems, several points, points that move with t.

`form.py` makes them polynomial, `origin.py` verifies a solution at t = 0, `symmetric.py` has the
theorem that it extends in exactly one way, and `newton.py` computes that extension.
"""
