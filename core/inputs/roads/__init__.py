"""Travel between units: along a road layer, or from the table that a router made."""
