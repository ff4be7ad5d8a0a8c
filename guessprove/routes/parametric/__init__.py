"""Routes for models with parameters: the engine at values, interpolation, and a symbolic check."""
