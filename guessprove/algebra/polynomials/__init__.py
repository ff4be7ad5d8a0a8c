"""Polynomials and rational functions over Z, and linear algebra with them.

*Rows* are a list of `fmpz_poly`: row i multiplies F^i, the i-th derivative, or a(n+i). So
t F^2 - F + 1 is [1, -1, t]. A *table* is the same as tuples of integers: ((1,), (-1,), (0, 1)).
The *plane* is the ring Z[y, t], in which that equation is t y^2 - y + 1. A `Fraction` is a quotient
of two polynomials in any number of variables, in lowest terms.
"""
