"""Closed forms, written as claims. Each is proved before it is shown."""
