"""The maps for the teams: a print layout with an atlas, and its PDF."""
