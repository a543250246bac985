"""How a published claim gets its verdict, over all the readings of its paper."""
