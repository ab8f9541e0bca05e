"""The best design of one option that keeps its limits."""
