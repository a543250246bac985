"""Draw the figures of sites, runs and studies."""
