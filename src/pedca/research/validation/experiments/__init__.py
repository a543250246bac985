"""Replay measured crowds, to find how far each model is from real people and to calibrate `crowd`."""
