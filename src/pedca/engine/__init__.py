"""All models share these people, sources and gates, the clock, and the recording of a run."""
