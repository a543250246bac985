"""Expanding a study into runs, and aggregating them."""
