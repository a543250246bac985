"""DXF plans: those drawn for a simulator, and those of architects."""
