"""A metric over a line or a grid of values."""
