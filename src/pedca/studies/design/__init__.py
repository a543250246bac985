"""Read the file that describes a study, and expand it into cases."""
