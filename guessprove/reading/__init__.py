"""From what people write to the strict language, and to terms. Nothing here is trusted."""
