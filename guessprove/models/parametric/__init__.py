"""Models with parameters: their terms are rational functions of those, by a plain definition."""
