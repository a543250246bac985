"""The geometry of a site, its readers, and the lattice that people walk on."""
