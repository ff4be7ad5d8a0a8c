"""Checkers for models with parameters. Each computes with the parameters as indeterminates.

So what they prove is an identity of rational functions. No value of a parameter plays any part.
"""
