"""The public functions and classes, which are imported from `pedca` itself."""
