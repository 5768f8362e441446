"""The panel in which a plan is changed by hand, on the map."""
