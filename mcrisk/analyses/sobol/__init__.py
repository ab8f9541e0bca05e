"""Sobol indices: all factors at once."""
