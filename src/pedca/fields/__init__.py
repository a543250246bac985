"""Distance and navigation fields on a lattice."""
