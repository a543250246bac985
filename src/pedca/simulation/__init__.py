"""This package runs a prepared scenario, takes a user's commands, and collects the results."""
