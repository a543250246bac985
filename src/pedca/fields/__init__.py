"""This package computes distance and navigation fields on a lattice."""
