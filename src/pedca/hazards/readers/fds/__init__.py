"""The reader of the output of FDS."""
