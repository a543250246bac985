"""This is the neural-network model of Shao, A More Realistic Simulation of Pedestrian based on Cellular Automata."""
