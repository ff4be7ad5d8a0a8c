"""entry: the verdict on each formula of an OEIS entry, or of a folder of them."""
