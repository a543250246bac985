"""What lies beneath the rules of `crowd`: neighbour search, vector lanes, memory layout and threads."""
