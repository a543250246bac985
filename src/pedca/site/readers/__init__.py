"""One reader a format. Each returns a `Drawing` or an `Elevation`."""
