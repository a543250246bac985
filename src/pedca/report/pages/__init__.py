"""Write the web pages of a report."""

# The rules in folders that the first release made import this name from here.
from pedca.report.pages.rendering import templates_digest

__all__ = ["templates_digest"]
