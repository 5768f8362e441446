"""Simulated annealing for caseloads."""
