"""This model follows Ji et al. (2013), Simulation of Evacuation Characteristics Using a 2-Dimensional Cellular Automata
Model."""
