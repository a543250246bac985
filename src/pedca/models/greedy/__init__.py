"""This is the basic model of Shao, A More Realistic Simulation of Pedestrian based on Cellular Automata."""
