"""The drawing and placement of a scenario's people, and the checks that they can reach their goals."""
