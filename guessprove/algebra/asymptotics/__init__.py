"""The growth of coefficients, by singularity analysis (Flajolet and Sedgewick, Chapter VI).

Near a singular point r, series are in s = 1 - t/r, with s^b and log(s) real for s > 0.
"""
