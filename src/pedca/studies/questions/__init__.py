"""Search for the answers to the design questions `find`, `optimise` and `sensitivity`."""
