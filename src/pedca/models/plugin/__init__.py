"""Models from other packages, written against `pedca.plugins`."""
