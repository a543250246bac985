"""Running a study's cases in batches, and gathering their results."""
