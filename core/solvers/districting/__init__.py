"""One problem, one score, several solvers."""
