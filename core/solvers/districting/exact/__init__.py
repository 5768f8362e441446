"""Proofs and bounds, most of them with CP-SAT.

`partition` picks districts from a list of candidates: a proof when the list is complete, and a way
to recombine the search's plans when it is not. `compact` is the model for maps with too many
candidates to list. Both round so that they only ever admit more plans, never fewer. All that they
know of the goal is in `goals`, and of the travel estimate in `travel`.

`centres` bounds or proves compact districts on larger maps, with `solvers/centres`.
"""
