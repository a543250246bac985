"""The readers of the files that describe a fire."""
