"""Risk: how each metric is spread over random lives, and the chance that things go wrong."""
