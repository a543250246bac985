"""What all models share: people, sources, gates, the clock and recording."""
