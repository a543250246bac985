"""The placement of a scenario's gates, escalators and lifts on the lattice."""
