"""Factors ranked from the risk analysis's own lives, where the Sobol indices give no ranking."""
