"""The strict language, in which every verdict is stated: the only text that a checker reads."""
