"""The local search: multilevel annealing over a population of plans.

`run` hands out tasks; a task is one `cycle`, which coarsens the map and anneals it level by level.
Everything from `anneal` down is compiled.
"""
