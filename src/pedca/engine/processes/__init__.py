"""What happens rarely in a run. Each class here is a `Process` of the clock."""
