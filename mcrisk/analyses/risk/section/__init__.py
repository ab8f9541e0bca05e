"""The risk analysis in the report."""
