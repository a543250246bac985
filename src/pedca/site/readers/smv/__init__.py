"""The `.smv` file of FDS, which lists its meshes, obstructions and slices."""
