"""Untrusted parts of asymptotics: writing numbers down, recognising them, formal expansions."""
