"""Catalytic equations as papers print them: their letters, their radicals, and their solutions."""
