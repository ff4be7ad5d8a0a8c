"""The work of each command, from what was typed to its result."""
