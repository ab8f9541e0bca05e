"""Analyses. Each builds its own draws, calls `evaluate`, and reads what it needs."""
