"""Estimate results over seeds, with their uncertainty."""
