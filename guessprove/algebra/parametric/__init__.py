"""Series, roots and operators whose coefficients are rational functions of parameters.

These are plain definitions, for terms and for checkers. Whatever has to be searched for is found
over Q, at values of the parameters.
"""
