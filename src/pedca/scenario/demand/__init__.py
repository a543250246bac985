"""A table of trips, which is read, rounded to whole people and turned into groups."""
