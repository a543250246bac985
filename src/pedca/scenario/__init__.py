"""The file that users write, and its checks."""
