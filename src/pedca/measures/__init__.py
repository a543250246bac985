"""Density, speed, flow and waiting are measured in the same way for simulated and recorded crowds."""
