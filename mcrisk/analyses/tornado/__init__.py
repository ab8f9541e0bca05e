"""The tornado and the spider: one factor at a time."""
