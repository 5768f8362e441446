"""A plan on the road, as layers, words and a report."""
