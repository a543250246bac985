"""Draw figures, and write web pages and replays."""
