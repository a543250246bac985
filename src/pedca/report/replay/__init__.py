"""Replay a run as a web page or a video."""
