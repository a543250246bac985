"""The grid of cells that is laid over a site, and the links between them."""
