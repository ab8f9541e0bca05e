"""Hourly wind and load, and power curves: read from files or generated."""
