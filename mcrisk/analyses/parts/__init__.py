"""Which part earns its keep: options without each of their components, on the same lives."""
