"""Hypergeometric terms in n and k, and what is left of their sum when it telescopes."""
