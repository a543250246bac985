"""Our own model, fitted to measured crowds: people walk where they make the most progress, at a safe time gap."""
