"""In our own model, which is fitted to measured crowds, people walk where they gain the most at a safe time gap."""
