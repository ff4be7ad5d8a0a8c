"""Algebraic functions: their polynomials, their branches and their fields."""
