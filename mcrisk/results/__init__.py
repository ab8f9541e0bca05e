"""Results on disk: plain JSON and named tables. It knows no analysis."""
