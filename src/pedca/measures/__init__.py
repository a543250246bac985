"""Density, speed, flow and waiting, taken in the same way from simulated and recorded crowds."""
