"""Work out how many gates the metro station needs, and whether its platform clears."""
