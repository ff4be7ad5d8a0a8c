"""Models, claims and terms with parameters, as people write them."""
