"""From geometry to the lattice that people walk on."""
