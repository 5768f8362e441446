"""Small graph helpers on an array of pairs."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from .arrays import Floats, Ints


def adjacency(count: int, pairs: Ints, weights: Floats | None = None) -> csr_array:
    """The symmetric matrix of a graph."""
    weights = np.ones(len(pairs)) if weights is None else weights
    both_ways = np.vstack([pairs, pairs[:, ::-1]]).T
    return csr_array((np.tile(weights, 2), tuple(both_ways)), shape=(count, count))


def components(count: int, pairs: Ints) -> Ints:
    """For each node, the number of its connected part."""
    return connected_components(adjacency(count, pairs), directed=False)[1].astype(np.int64)


def within(pairs: Ints, labels: Ints) -> Ints:
    """The pairs whose two nodes have the same label."""
    return pairs[labels[pairs[:, 0]] == labels[pairs[:, 1]]]


def members_of(labels: Ints, count: int) -> list[Ints]:
    """For each label from 0, its nodes in order."""
    order = np.argsort(labels, kind="stable")
    starts = np.searchsorted(labels[order], np.arange(count + 1))
    return [order[starts[label] : starts[label + 1]] for label in range(count)]


def chained(sets: list[Ints]) -> Ints:
    """The pairs that link the nodes of each set in a row."""
    pairs = (np.column_stack([nodes[:-1], nodes[1:]]) for nodes in sets)
    return np.vstack([np.empty((0, 2), dtype=np.int64), *pairs])
