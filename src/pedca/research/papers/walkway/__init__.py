"""Reproduce Agrawal and Patil, Modelling Pedestrian Flow using Cellular Automata."""
