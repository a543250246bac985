"""Run a study's cases in batches, and gather their results."""
