"""The published systems beside our results. It uses the public API alone."""
