"""The round brackets of a line that have no partner."""


def unmatched(text: str) -> tuple[list[int], list[int]]:
    """The places of those that are never closed, and of those that were never opened."""
    opened: list[int] = []
    stray: list[int] = []
    for at, character in enumerate(text):
        if character == "(":
            opened.append(at)
        elif character == ")" and opened:
            opened.pop()
        elif character == ")":
            stray.append(at)
    return opened, stray
