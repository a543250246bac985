"""Estimates over seeds, and their uncertainty."""
