"""Measured crowds replayed: how far each model is from real people, and the calibration of `crowd`."""
