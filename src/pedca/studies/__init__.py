"""Expand a study into runs, run them, and estimate and answer from their results."""
