"""This model follows Agrawal and Patil, Modelling Pedestrian Flow using Cellular Automata."""
