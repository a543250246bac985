"""Give each published claim its verdict, over all the readings of its paper."""
