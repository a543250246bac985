"""There is one reader for each format, and each returns a `Drawing` or an `Elevation`."""
