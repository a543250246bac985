"""This model follows Teknomo and Millonig (2007), A Navigation Algorithm for Pedestrian Simulation in Dynamic
Environments."""
