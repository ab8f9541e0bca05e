"""The study file: its schema, and how it becomes a checked `Study`."""
