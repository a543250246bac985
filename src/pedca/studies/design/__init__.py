"""The file that describes a study, and the cases that it expands into."""
