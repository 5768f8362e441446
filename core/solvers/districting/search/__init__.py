"""The local search: multilevel annealing over a population of plans.

`population` hands out tasks. A task is one `v_cycle`, with parameters from `tuning`: it coarsens
the map, and anneals it level by level. `anneal` draws `moves`, tries each through `apply`, and
judges it by `objective`, whose figures `incremental`, `pairs` and `travel` keep up to date.
Everything from `anneal` down is compiled.
"""
