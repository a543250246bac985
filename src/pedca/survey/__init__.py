"""Surveys of what people do on slopes: reading them, training the network, and its accuracy."""
