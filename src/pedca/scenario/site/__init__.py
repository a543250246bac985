"""The construction of a site from the `site` section of a scenario."""
