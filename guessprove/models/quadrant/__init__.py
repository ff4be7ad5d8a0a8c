"""Walks in the quarter plane."""
