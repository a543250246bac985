"""The figures of sites, runs and studies."""
