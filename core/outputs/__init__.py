"""From a solution to layers, styles and words."""
