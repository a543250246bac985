"""This model follows Crocker (2016), Cellular Automata Simulation of Pedestrian Traffic Leaving Stadium."""
