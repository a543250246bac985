"""The public functions and classes, which `pedca` itself offers."""
