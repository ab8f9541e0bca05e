"""Downloading a wind record, a year at a time."""
