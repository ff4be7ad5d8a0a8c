"""Constant terms of rational functions in any number of variables x_1, ..., x_n and t.

An *exponent* is a tuple (m_1, ..., m_n, k), for the monomial x^m t^k, and a Laurent polynomial maps
exponents to integers. Each *factor* D_j of a denominator is divided by its initial monomial, so
that it is a constant plus smaller terms, and 1/D_j is a geometric series.

A *symbol* is a tuple (m_1, ..., m_n, k, q_1, ..., q_r). It stands for the constant term in x of
x^m t^k / (D_1^q_1 ... D_r^q_r), which is a Laurent series in t. With D = 1 - t x - t/x, the symbol
(0, 0, 1) is 1 + 2 t^2 + 6 t^4 + ..., and (1, 0, 1) is t + 3 t^3 + ...
"""
