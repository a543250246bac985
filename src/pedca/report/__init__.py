"""Figures and web pages."""
