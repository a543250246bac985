"""Drawing a scenario's people, placing them, and checking that they can reach their goals."""
