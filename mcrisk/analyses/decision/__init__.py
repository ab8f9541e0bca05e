"""Which option to choose, what to find out first, and where it goes wrong."""
