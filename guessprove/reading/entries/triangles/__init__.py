"""Triangles T(n,k): how one entry uses them, and how another defines them."""
