"""A fire that another program computed, and what it does to people. A walking model sees only a speed and a cost."""
