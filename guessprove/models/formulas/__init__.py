"""formula(...): a(n) by any formula in n, with sums, floors, other sequences and earlier terms.

definition    the formula with its first terms and its sequences
model         the terms, and a class for each way to a recurrence
analysis      which of those a formula has
classes       floors and cases, which are constant on residue classes
eventual      rewritings that hold for large n
ranges        the limits of a sum, as inequalities
convolutions  sums of u(k) v(n - k) w(n)
periods       nested binomial sums, as residues
"""
