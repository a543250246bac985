"""Reproduce the five papers, and validate the models against measured crowds and standards."""
