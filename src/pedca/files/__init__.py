"""General tools for reading and writing files."""
