"""The metro station: how many gates it needs, and whether its platform clears."""
