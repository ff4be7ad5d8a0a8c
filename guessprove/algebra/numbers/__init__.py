"""Exact real and complex numbers, and balls around them.

A *ball* is an `arb` or `acb`, and is computed at the working precision, which `bits` sets.
"""
