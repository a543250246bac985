"""Binding a scenario to its site and model, and running it."""
