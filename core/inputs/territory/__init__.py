"""Polygons to units: repair, true ground measures, neighbours."""
