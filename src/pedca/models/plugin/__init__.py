"""This package runs models from other packages, which are written against `pedca.plugins`."""
