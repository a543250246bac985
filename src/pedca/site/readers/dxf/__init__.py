"""DXF plans, whether drawn for a simulator or by an architect."""
