"""Read surveys of what people do on slopes, train the network on them, and score it."""
