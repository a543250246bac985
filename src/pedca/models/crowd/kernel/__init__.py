"""The neighbour search, vector lanes, memory layout and threads lie beneath the rules of `crowd`."""
