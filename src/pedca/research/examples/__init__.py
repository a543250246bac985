"""These shipped examples have pages that answer questions of their own."""
