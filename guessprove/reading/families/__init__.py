"""How people write each family of models, and its strict form."""
