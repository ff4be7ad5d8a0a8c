"""The values of formulas with parameters, which are indeterminates."""
