"""What checks the models against the world: measured crowds, calibration, and the tests of a standard."""
