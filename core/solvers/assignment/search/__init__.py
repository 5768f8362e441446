"""The tabu search, compiled with Numba."""
