"""The scenario file that users write, and its checks."""
