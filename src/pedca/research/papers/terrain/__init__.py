"""Reproduce Shao, A More Realistic Simulation of Pedestrian based on Cellular Automata."""
