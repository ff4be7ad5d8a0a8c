"""Arithmetic modulo primes, and the way back to the integers.

An *array* of residues holds float64 values of magnitude at most p/2 + 1, for p below 2^24.
*Words* are uint64 residues, for p below 2^62.
"""
