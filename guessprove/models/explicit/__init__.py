"""Algebraic series given by a formula or by equations."""
