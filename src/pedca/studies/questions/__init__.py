"""Design questions: the searches behind `find`, `optimise` and `sensitivity`, and their answers."""
