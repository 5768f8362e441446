"""Branch and bound for districts round centres, whose bounds come from a price on each unit.

A plan's cost is the sum of all prices, plus each district's cost less its units' prices. No
district does better at that than the best one round any site, found with no regard to the others.
So any prices give a true bound: this is Lagrangian relaxation. `pricing` and `knapsack` find those
districts, `ascent` looks for good prices, `branching` and `tree` divide the plans until the bounds
meet, and `search` is the way in.
"""
