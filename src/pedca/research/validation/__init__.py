"""Check the models against measured crowds and the tests of standards, and calibrate them."""
