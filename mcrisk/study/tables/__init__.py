"""The study file's tables, other than those of components: their keys, and reading them."""
