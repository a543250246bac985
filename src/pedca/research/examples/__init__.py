"""Shipped examples whose pages answer questions of their own."""
