"""Each class here is a `Process` of the clock, which does something that happens rarely in a run."""
